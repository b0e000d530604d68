"""Finds the viewers whose votes stray both ways from the panel's (ITU-R BT.500, kurtosis rule)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

_NORMAL_KURTOSIS = (2, 4)
# The squares of the limits, in standard deviations.
_NORMAL_LIMIT_SQUARED = 4
_OTHER_LIMIT_SQUARED = 20
_TOLERATED_SHARE = Fraction(5, 100)
_ONE_SIDED_BALANCE = Fraction(3, 10)


@dataclass(frozen=True)
class Viewer:
    """A screened viewer. `above` and `below` count outlying votes: BT.500's P and Q."""

    sheet: str
    above: int
    below: int
    rejected: bool


def screen(votes: Mapping[str, Sequence[float]]) -> list[Viewer]:
    """Judge each sheet's votes, which are in the same order of trials, in a single pass."""
    by_trial = [_outliers(trial) for trial in zip(*votes.values(), strict=True)]
    viewers = []
    for sheet, signs in zip(votes, zip(*by_trial, strict=True), strict=True):
        above, below = signs.count(1), signs.count(-1)
        strays_often = above + below > _TOLERATED_SHARE * len(signs)
        strays_both_ways = abs(above - below) < _ONE_SIDED_BALANCE * (above + below)
        viewers.append(Viewer(sheet, above, below, strays_often and strays_both_ways))
    return viewers


def _outliers(votes: Sequence[float]) -> list[int]:
    """For each vote of one trial, 1 or -1 if it reaches the upper or lower limit, else 0."""
    # Marks can fall exactly on a limit, where rounding must not decide.
    exact = [Fraction(vote).limit_denominator() for vote in votes]
    count = len(exact)
    mean = sum(exact, Fraction()) / count
    gaps = [vote - mean for vote in exact]
    squares = sum((gap**2 for gap in gaps), Fraction())
    if not squares:
        # To the letter, a unanimous trial would put everyone on both limits.
        return [0] * count
    kurtosis = count * sum(gap**4 for gap in gaps) / squares**2
    is_normal = _NORMAL_KURTOSIS[0] <= kurtosis <= _NORMAL_KURTOSIS[1]
    variance = squares / (count - 1)
    limit_squared = variance * (_NORMAL_LIMIT_SQUARED if is_normal else _OTHER_LIMIT_SQUARED)
    return [0 if gap**2 < limit_squared else 1 if gap > 0 else -1 for gap in gaps]
