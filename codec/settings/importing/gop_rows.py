"""Reads the rows of a GOP table, whose columns differ between encoders and their releases."""

from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal, NamedTuple

from viewlab.settings.importing.configuration import Configuration, leading_numbers
from viewlab.settings.importing.key_declaration import Dialect

_MOST_ENTRIES = 32


@dataclass
class CfgRow:
    """Distances are in display order, and negative into the past."""

    name: str
    slice_type: str
    position: int = 0
    qp_offset: int = 0
    qp_intercept: float = 0
    qp_slope: float = 0
    chroma_qp_offsets: tuple[int, ...] = ()
    lambda_factor: float = 0
    tc_offsets: tuple[int, ...] = ()  # of luma, and in VTM of Cb and Cr
    beta_offsets: tuple[int, ...] = ()
    temporal_id: int = 0
    active: int = 0
    references: tuple[int, ...] = ()
    active_lists: list[tuple[int, ...]] = field(default_factory=list)  # VTM spells them out
    prediction: tuple[int, tuple[int, ...]] | None = None  # deltaRPS and the reference idcs
    inter_view_places: list[tuple[int, int]] = field(default_factory=list)  # in lists 0 and 1
    reads_other_component: bool = True


class _Layout(NamedTuple):
    ending: Literal["set", "layers", "lists"]
    has_qp_model: bool = True
    has_chroma_qps: bool = True
    deblocked_planes: int = 1


# The newest first.
_LAYOUTS: dict[Dialect, list[_Layout]] = {
    "hm": [_Layout("set"), _Layout("set", False), _Layout("set", False, False)],
    "htm": [_Layout("layers", False), _Layout("layers", False, False)],
    "vtm": [_Layout("lists", deblocked_planes=3), _Layout("lists"), _Layout("set")],
}
# A file of nothing but a table has no other key to tell its encoder by.
_FOREIGN_LAYOUTS = {"hm": [*_LAYOUTS["htm"], *_LAYOUTS["vtm"]]}


class _Columns:
    def __init__(self, text: str) -> None:
        self.left = deque(leading_numbers(text))
        self._words = deque(text.split()[len(self.left) :])

    def real(self, title: str) -> float:
        if not self.left:
            found = f"is {self._words[0][:20]!r}, not a number" if self._words else "is missing"
            raise ValueError(f"{title} {found}")
        return self.left.popleft()

    def whole(self, title: str) -> int:
        if not isinstance(value := self.real(title), int):
            raise ValueError(f"{title} is {value}, not a whole number")
        return value

    def count(self, title: str, most: int = _MOST_ENTRIES) -> int:
        if not 0 <= (value := self.whole(title)) <= most:
            raise ValueError(f"{title} is {value}, not 0 to {most}")
        return value

    def several(self, title: str, count: int) -> tuple[int, ...]:
        return tuple(self.whole(title) for _ in range(count))


def read_rows(config: Configuration, names: Sequence[str]) -> list[CfgRow]:
    """The rows in the first layout that takes all their numbers, or else in the newest."""
    layouts = _LAYOUTS[config.dialect]
    for layout in (*layouts, *_FOREIGN_LAYOUTS.get(config.dialect, ())):
        with suppress(ValueError):
            parsed = [_parse(name, config.text(name), layout) for name in names]
            if all(row.lambda_factor > 0 and not spare for row, spare in parsed):
                return _with_predicted_sets(config, [row for row, _ in parsed])
    rows = []
    for name in names:
        try:
            row, spare = _parse(name, config.text(name), layouts[0])
        except ValueError as error:
            raise config.stated[name].fault(str(error)) from error
        if spare:
            config.decline(name, "the row has more numbers than its counts ask for")
        rows.append(row)
    return _with_predicted_sets(config, rows)


def _parse(name: str, text: str, layout: _Layout) -> tuple[CfgRow, int]:
    """The row, and how many numbers are left over."""
    row, columns = CfgRow(name, text[0]), _Columns(text[1:])
    if row.slice_type not in "BPI":
        raise ValueError(f"the slice type is {row.slice_type!r}, not B, P or I")
    row.position, row.qp_offset = columns.whole("the POC"), columns.whole("the QP offset")
    if layout.has_qp_model:
        row.qp_intercept = columns.real("the QP model's offset")
        row.qp_slope = columns.real("the QP model's scale")
    row.chroma_qp_offsets = columns.several("a chroma QP offset", 2 * layout.has_chroma_qps)
    row.lambda_factor = columns.real("the QP factor")
    offsets = columns.several("a deblocking offset", 2 * layout.deblocked_planes)
    row.tc_offsets, row.beta_offsets = offsets[::2], offsets[1::2]
    row.temporal_id = columns.count("the temporal id", most=6)
    if layout.ending == "lists":
        _parse_lists(row, columns)
    else:
        _parse_set(row, columns)
    if layout.ending == "layers":
        _parse_layers(row, columns)
    return row, len(columns.left)


def _parse_lists(row: CfgRow, columns: _Columns) -> None:
    for _ in range(2):
        active = columns.count("the number of active references")
        listed = columns.several("a reference", columns.count("the number of references"))
        distances = tuple(-distance for distance in listed)
        row.active_lists.append(distances[:active])
        row.references = tuple(dict.fromkeys(row.references + distances))
    row.active = max(map(len, row.active_lists))


def _parse_set(row: CfgRow, columns: _Columns) -> None:
    row.active = columns.count("the number of active references")
    row.references = columns.several("a reference", columns.count("the number of references"))
    mode = columns.count("the mode of inter-RPS prediction", most=2) if columns.left else 0
    delta = columns.whole("deltaRPS") if mode else 0
    if mode == 1:
        count = columns.count("the number of reference idcs")
        row.prediction = delta, columns.several("a reference idc", count)


def _parse_layers(row: CfgRow, columns: _Columns) -> None:
    count = columns.count("the number of reference layers") if columns.left else 0
    columns.several("a reference layer", count)
    places = [columns.several("an inter-view position", count) for _ in range(2)]
    row.inter_view_places = list(zip(*places, strict=True))
    if columns.left:
        row.reads_other_component = bool(columns.whole("the flag of inter-component prediction"))


def _with_predicted_sets(config: Configuration, rows: list[CfgRow]) -> list[CfgRow]:
    """HM takes a row's references from its idcs, where an edit has left the two at odds."""
    for before, row in pairwise(rows):
        delta, idcs = row.prediction or (0, ())
        sources = (*nearest_first(before.references), 0)
        if len(idcs) != len(sources):
            continue
        kept = {source + delta: idc for source, idc in zip(sources, idcs, strict=True) if idc}
        if set(kept) != set(row.references):
            row.references = nearest_first(list(kept))
            config.note(
                f"{row.name}'s reference idcs give {' '.join(map(str, row.references))}, not the "
                "references that it lists. The idcs win, as in the reference encoder."
            )
        if 2 in kept.values():
            config.decline(row.name, "viewlab may use the references that an idc of 2 only keeps")
    return rows


def nearest_first(distances: Sequence[int]) -> tuple[int, ...]:
    """The order of a reference picture set: the past, and then the future."""
    return tuple(sorted(distances, key=lambda distance: (distance > 0, abs(distance))))
