"""The figures of each picture and layer, without samples or blocks, and their tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields

from viewlab.codecs.common.pictures import InspectedPicture, References


@dataclass(frozen=True, slots=True)
class PictureSummary:
    layer: str
    index: int
    poc: int
    nal_type: str
    temporal_id: int
    slice_type: str
    qp: int
    bits: int
    references: tuple[References, References]
    syntax_bits: dict[str, float]


@dataclass(slots=True)
class LayerSummary:
    pictures: int = 0
    bits: int = 0
    syntax_bits: dict[str, float] = field(default_factory=dict)
    projection: str | None = None  # of its first picture, if the stream names one


@dataclass(slots=True)
class StreamSummary:
    """The figures of a stream's `pictures` in output order, and the totals of its `layers`."""

    pictures: list[PictureSummary] = field(default_factory=list)
    layers: dict[str, LayerSummary] = field(default_factory=dict)

    def add(self, picture: InspectedPicture) -> None:
        figures = (getattr(picture, own.name) for own in fields(PictureSummary))
        self.pictures.append(PictureSummary(*figures))
        total = self.layers.setdefault(picture.layer, LayerSummary(projection=picture.projection))
        total.pictures += 1
        total.bits += picture.bits
        for kind, bits in picture.syntax_bits.items():
            total.syntax_bits[kind] = total.syntax_bits.get(kind, 0) + bits


def summary_lines(summary: StreamSummary) -> Iterator[str]:
    """The lines of two tables for each layer, since one would be too wide for a terminal."""
    for name, total in summary.layers.items():
        pictures = [picture for picture in summary.pictures if picture.layer == name]
        if total.projection:
            yield from (f"{name}: 360-degree video in {total.projection}", "")
        yield from _table(f"{name}: pictures", _picture_rows(pictures), "rrlrlrrll")
        alignment = "r" * (2 + len(total.syntax_bits))
        yield from _table(f"{name}: bits by kind of syntax", _bit_rows(pictures, total), alignment)


def _picture_rows(pictures: list[PictureSummary]) -> Iterator[Sequence[object]]:
    yield "Index", "POC", "NAL type", "TID", "Type", "QP", "Bits", "List 0", "List 1"
    for each in pictures:
        kind = each.nal_type, each.temporal_id, each.slice_type
        lists = (" ".join(map(str, entries)) or "-" for entries in each.references)
        yield each.index, each.poc, *kind, each.qp, each.bits, *lists


def _bit_rows(pictures: list[PictureSummary], total: LayerSummary) -> Iterator[Sequence[object]]:
    yield "Index", "Bits", *total.syntax_bits
    for each in pictures:
        yield each.index, each.bits, *map(round, each.syntax_bits.values())
    yield "Total", total.bits, *map(round, total.syntax_bits.values())
    yield "Share", "", *(f"{bits / total.bits:.1%}" for bits in total.syntax_bits.values())


def _table(title: str, rows: Iterator[Sequence[object]], alignment: str) -> Iterator[str]:
    """The lines of a text table. `alignment` has an `l` or an `r` for each column."""
    cells = [list(map(str, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    yield title
    for row in cells:
        yield "  ".join(
            cell.ljust(width) if side == "l" else cell.rjust(width)
            for cell, width, side in zip(row, widths, alignment, strict=True)
        ).rstrip()
    yield ""
