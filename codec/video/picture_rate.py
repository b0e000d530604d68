"""The rate at which a container's pictures really run, by their time stamps."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

# Stamps that have passed through Matroska or FLV stay rounded to milliseconds.
_ROUNDING = Fraction(101, 100_000)
_MAX_DENOMINATOR = 1001


class PictureRate(NamedTuple):
    """A movie's rate. It has a `remark` if `fps` is not the rate that the file states."""

    fps: Fraction | None
    remark: str | None = None


def picture_rate(
    stamps: Iterable[int | None], tick: Fraction | None, stated: Fraction | None
) -> PictureRate:
    """The `stated` rate if the stamps agree with it or are missing, and otherwise their mean.

    A phone's stamps are uneven, and FFmpeg then states the finest rate that they all fit.
    """
    listed = list(stamps)
    times = sorted(stamp for stamp in listed if stamp is not None)
    if not tick or len(times) < max(len(listed), 2) or times[0] == times[-1]:
        return PictureRate(stated)
    gaps, span = {later - earlier for earlier, later in pairwise(times)}, times[-1] - times[0]
    tolerance = max(tick, _ROUNDING)

    def is_even_at(fps: Fraction) -> bool:
        return abs(span * tick - (len(times) - 1) / fps) < tolerance and all(
            abs(gap * tick - 1 / fps) < tolerance for gap in gaps
        )

    if stated and is_even_at(stated):
        return PictureRate(stated)
    exact = (len(times) - 1) / (span * tick)
    mean = exact.limit_denominator(_MAX_DENOMINATOR) or exact
    if is_even_at(exact):
        return PictureRate(mean, f"its time stamps give {shown_rate(mean)}, which is used")
    return PictureRate(
        mean, f"its pictures are unevenly timed, so their mean rate of {shown_rate(mean)} is used"
    )


def shown_rate(fps: Fraction) -> str:
    return f"{float(fps):.5g} fps"
