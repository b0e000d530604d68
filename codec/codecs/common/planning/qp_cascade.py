"""Each picture's QP and lambda by HM's rules, in exact arithmetic."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from viewlab.settings.gop_table import GopRow, GopTable
from viewlab.settings.schema import Settings

# 2^(0/3), 2^(1/3) and 2^(2/3), written out because pow() may differ between machines.
_THIRD_OCTAVES = (Fraction(1), Fraction("1.2599210498948732"), Fraction("1.5874010519681995"))
_GOLDEN_SECTION = Fraction(610, 987)


class CascadeStep(NamedTuple):
    level: int
    qp: int
    lambda_q16: int


class OperatingPoint(NamedTuple):
    """A base QP between two whole ones, and a change of lambda alone, in steps of QP."""

    qp: Fraction
    lambda_shift: Fraction = Fraction(0)

    def rounds_up(self, index: int) -> bool:
        """Whether this picture takes the higher QP. Such pictures are spread evenly."""
        return (index * _GOLDEN_SECTION + Fraction(1, 2)) % 1 < self.qp % 1


def qp_cascade(settings: Settings, *, is_dependent: bool) -> dict[int | None, CascadeStep]:
    """The QP and lambda of each position in the GOP, with None for a random-access picture.

    In a dependent view that is a P picture, which takes the lambda factor of the GOP's last.
    """
    table = settings.gop
    rows = {row.position: row for row in table.pictures}
    first_factor = rows[table.size].lambda_factor if is_dependent else table.intra_lambda_factor

    def step(row: GopRow | None) -> CascadeStep:
        level, qp = _hierarchy_level(table, row), picture_qp(settings, row)
        factor = row.lambda_factor if row else first_factor
        is_scaled = table.scale_lambda_by_qp and level > 0
        return CascadeStep(level, qp, _lambda_q16(factor, qp, is_scaled=is_scaled))

    return {row.position if row else None: step(row) for row in (None, *table.pictures)}


def _hierarchy_level(table: GopTable, row: GopRow | None) -> int:
    """How often the GOP must be halved to reach the picture; 0 for its end and for intra."""
    low, high, level = 0, table.size, 0
    while row and row.position not in (low, high):
        middle = (low + high) // 2
        low, high = (low, middle) if row.position <= middle else (middle, high)
        level += 1
    return level


def layer_qp(settings: Settings, view: int, *, is_depth: bool) -> int:
    """The base QP of a layer. It is clipped only once a picture's offset has been added."""
    qp = _depth_qp(settings.qp, settings.multiview.depth_qps) if is_depth else settings.qp
    return qp + settings.multiview.dependent_qp_offset if view > 0 else qp


def _depth_qp(qp: int, pairs: Sequence[tuple[int, int]]) -> int:
    for (low, depth_low), (high, depth_high) in pairwise(pairs):
        if low <= qp <= high:
            rise = Fraction((depth_high - depth_low) * (qp - low), high - low)
            return depth_low + math.floor(rise + Fraction(1, 2))
    texture, depth = pairs[0] if qp < pairs[0][0] else pairs[-1]
    return qp + depth - texture


def picture_qp(settings: Settings, row: GopRow | None) -> int:
    if row is None:
        qp = settings.qp + settings.gop.intra_qp_offset
    else:
        qp = settings.qp + row.qp_offset
        qp += _modelled_offset(qp, row.qp_slope, row.qp_intercept)
    return min(max(qp, 0), settings.max_qp)


@cache
def _modelled_offset(qp: int, slope: float, intercept: float) -> int:
    return min(max(math.floor(_exact(slope) * qp + _exact(intercept) + Fraction(1, 2)), 0), 3)


@cache
def _lambda_q16(factor: float, qp: int, *, is_scaled: bool) -> int:
    """factor * 2^((qp - 12) / 3), the price of a bit in 8-bit squared error, times 65536."""
    scale = min(max(Fraction(qp - 12, 6), Fraction(2)), Fraction(4)) if is_scaled else 1
    return round(_exact(factor) * scale * third_octaves(qp - 12) * (1 << 16))


def third_octaves(count: int) -> Fraction:
    """2^(count / 3): how lambda, and the square of the quantiser's step, grow with QP."""
    octaves, thirds = divmod(count, 3)
    return _THIRD_OCTAVES[thirds] * Fraction(2) ** octaves


def fractional_third_octaves(count: Fraction) -> Fraction:
    """2^(count / 3) for a fractional count, in straight lines between whole counts."""
    whole, part = divmod(count, 1)
    return third_octaves(whole) * (1 - part) + third_octaves(whole + 1) * part


def _exact(value: float) -> Fraction:
    """The decimal number that the table's author wrote."""
    return Fraction(str(value))
