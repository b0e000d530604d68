"""The ratio of two variants' times: one for each repeat, and their mean with its interval."""

from collections.abc import Iterable, Sequence
from operator import attrgetter
from statistics import fmean, geometric_mean
from typing import Literal

from viewlab.metrics.interval import half_interval
from viewlab.results.model import Encodes, TimeSpread


def time_ratios(
    repeats: Iterable[tuple[Encodes, Encodes]], step: Literal["encode", "decode"]
) -> list[float]:
    """Each repeat's geometric mean over the rate points. There is none if a time is unknown."""
    seconds = attrgetter(f"{step}_seconds")
    pairs = [
        [(seconds(old), seconds(new)) for old, new in zip(anchor, test, strict=True)]
        for anchor, test in repeats
    ]
    if not all(old > 0 and new > 0 for own in pairs for old, new in own):
        return []
    return [geometric_mean(new / old for old, new in own) for own in pairs]


def mean_ratios(by_sequence: Iterable[Sequence[float]]) -> list[float]:
    """Each repeat's mean over those sequences that have times."""
    return [fmean(repeat) for repeat in zip(*filter(None, by_sequence), strict=True)]


def ratio_and_spread(ratios: Sequence[float]) -> tuple[float | None, TimeSpread | None]:
    if len(ratios) < 2:
        return next(iter(ratios), None), None
    mean, margin = fmean(ratios), half_interval(ratios)
    return mean, TimeSpread(mean - margin, mean + margin, tuple(ratios))


def ratios_of(mean: float | None, spread: TimeSpread | None) -> Sequence[float]:
    """The inverse of `ratio_and_spread`."""
    return spread.by_repeat if spread else () if mean is None else (mean,)
