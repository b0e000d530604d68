"""Each picture's QP and lambda by HM's rules, in exact arithmetic."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise

from viewlab.settings import Settings
from viewlab.settings.gop_table import GopRow, GopTable
from viewlab.settings.schema import MAX_QP

# 2^(0/3), 2^(1/3) and 2^(2/3), written out because pow() may differ between machines.
_THIRD_OCTAVES = (Fraction(1), Fraction("1.2599210498948732"), Fraction("1.5874010519681995"))


def hierarchy_level(table: GopTable, row: GopRow | None) -> int:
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
        modelled = _exact(row.qp_slope) * qp + _exact(row.qp_intercept)
        qp += min(max(math.floor(modelled + Fraction(1, 2)), 0), 3)
    return min(max(qp, 0), MAX_QP)


def lambda_q16(table: GopTable, row: GopRow | None, qp: int) -> int:
    """factor * 2^((qp - 12) / 3), the price of a bit in 8-bit squared error, times 65536."""
    factor = _exact(row.lambda_factor if row else table.intra_lambda_factor)
    if table.scale_lambda_by_qp and hierarchy_level(table, row) > 0:
        factor *= min(max(Fraction(qp - 12, 6), Fraction(2)), Fraction(4))
    return round(factor * third_octaves(qp - 12) * (1 << 16))


def third_octaves(count: int) -> Fraction:
    """2^(count / 3): how lambda, and the square of the quantiser's step, grow with QP."""
    octaves, thirds = divmod(count, 3)
    return _THIRD_OCTAVES[thirds] * Fraction(2) ** octaves


@cache
def _exact(value: float) -> Fraction:
    """The decimal number that the table's author wrote."""
    return Fraction(str(value))
