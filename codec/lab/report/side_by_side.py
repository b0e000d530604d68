"""Sets one picture of the anchor beside a variant's, with the CTUs that differ most."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from viewlab.metrics.psnr import LOSSLESS_PSNR
from viewlab.results.model import Point, Results
from viewlab.results.picture_detail import PictureDetail
from viewlab.results.tables import EMPTY, Entry, Line, Table, change_entry

_MAX_FULL_TABLE = 32
_MOST_DIFFERENT = 12
_MAX_RANKED_DECIBELS = 10  # or a CTU that became lossless would dwarf all other changes


@dataclass(frozen=True)
class Side:
    """One encode's picture. `qp` is the picture's own, and `point` the encode's rate point."""

    variant: str
    point: str
    qp: int | None
    detail: PictureDetail


@dataclass(frozen=True)
class Pair:
    """Two pictures side by side. `marks` has the x and y of each CTU in the table."""

    sequence: str
    sides: tuple[Side, Side]
    marks: list[tuple[int, int]]
    table: Table


def picture_pairs(results: Results) -> list[Pair]:
    def side(point: Point, detail: PictureDetail) -> Side:
        qps = {(of.layer, of.index): of.qp for of in point.result.pictures}
        name = f"{point.point}{' kbps' * (results.point_kind == 'kbps')}"
        return Side(point.variant, name, qps.get((detail.layer, detail.index)), detail)

    sides = {
        (point.variant, point.sequence): side(point, point.result.detail)
        for point in results.points
        if point.result.detail
    }
    return [
        _pair(sequence, sides[results.anchor, sequence], own)
        for (variant, sequence), own in sides.items()
        if variant != results.anchor and (results.anchor, sequence) in sides
    ]


def _pair(sequence: str, anchor: Side, variant: Side) -> Pair:
    old, new = anchor.detail, variant.detail
    ctus, title = _listed_ctus(old, new)
    labels = {ctu: str(number) for number, ctu in enumerate(ctus, 1)}
    table = ctu_table(title, (anchor, variant), labels)
    return Pair(sequence, (anchor, variant), [old.corner_of(ctu) for ctu in ctus], table)


def ctu_table(title: str, sides: tuple[Side, Side], labels: Mapping[int, str]) -> Table:
    """The bits and PSNR of the labelled CTUs, by raster position, and of the whole picture."""
    old, new = (side.detail for side in sides)
    lines = [
        Line(
            "{}: at {}, {}".format(label, *old.corner_of(ctu)),
            _bits(old.ctu_bits[ctu], new.ctu_bits[ctu])
            + _psnrs(old.ctu_psnr_y[ctu], new.ctu_psnr_y[ctu]),
        )
        for ctu, label in labels.items()
    ]
    whole = _bits(old.bits, new.bits) + _psnrs(old.psnr_y, new.psnr_y)
    return Table(
        title,
        ["CTU", *2 * [sides[0].variant, sides[1].variant, "change"]],
        [*lines, Line("Picture, with headers", whole, "average")],
        groups=3 * ["Bits"] + 3 * ["PSNR Y, dB"],
    )


def _listed_ctus(old: PictureDetail, new: PictureDetail) -> tuple[list[int], str]:
    """The CTUs to list, by raster position, and a title that says how they were chosen."""
    if not old.has_ctus_of(new):
        return [], "The CTUs cannot be compared: the pictures or their CTUs differ in size"
    count = len(old.ctu_bits)
    if count <= _MAX_FULL_TABLE:
        return list(range(count)), "Every CTU"
    bits = np.abs(np.subtract(new.ctu_bits, old.ctu_bits))
    decibels = np.abs(np.subtract(new.ctu_psnr_y, old.ctu_psnr_y)).clip(max=_MAX_RANKED_DECIBELS)
    difference = bits / (bits.max() or 1) + decibels / (decibels.max() or 1)
    changed = np.count_nonzero(difference)
    if not changed:
        return [], f"All {count} CTUs have the same bits and PSNR"
    ctus = np.argsort(-difference, kind="stable")[: min(changed, _MOST_DIFFERENT)].tolist()
    return ctus, f"CTUs that differ most, of {changed} that differ and {count} in all"


def _bits(old: int, new: int) -> list[Entry]:
    tone = "gain" if new < old else "loss" if new > old else ""
    return [Entry(str(old)), Entry(str(new)), Entry(f"{new - old:+}", tone)]


def _psnrs(old: float, new: float) -> list[Entry]:
    entries = [Entry("lossless" if own == LOSSLESS_PSNR else f"{own:.2f}") for own in (old, new)]
    return [*entries, Entry(EMPTY) if LOSSLESS_PSNR in (old, new) else change_entry(new - old)]
