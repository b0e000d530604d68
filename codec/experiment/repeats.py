"""Repeats of an encode under different seeds, and the interval that their spread gives."""

from collections.abc import Sequence
from statistics import fmean

from viewlab.errors import InputError
from viewlab.experiment.results import Cell
from viewlab.metrics.interval import half_interval
from viewlab.settings import Settings

MAX_REPEATS = 1000
_SEED_STRIDE = 1_000_000


def repeat_count(settings: Settings, wanted: int) -> int:
    """How often a variant is coded. Raises InputError if it cannot be repeated."""
    if wanted == 1 or settings.encoder.is_outside:  # which takes no seed
        return 1
    if settings.hybrid.enabled:
        raise InputError("hybrid 3DTV has no seed, so its repeats would all be the same")
    if settings.seed >= _SEED_STRIDE:
        raise InputError(
            f"seed is {settings.seed}, but must be below {_SEED_STRIDE}; the repeats use the rest"
        )
    return wanted


def at_repeat(settings: Settings, repeat: int) -> Settings:
    """The first keeps the variant's seed, so it is the encode of a run without repeats."""
    return settings.model_copy(update={"seed": settings.seed + (repeat - 1) * _SEED_STRIDE})


def mean_cell(bd_rates: Sequence[float], note: str) -> Cell:
    """The mean of one BD-rate from each repeat, with Student's interval if there are several."""
    mean = fmean(bd_rates)
    if len(bd_rates) == 1:
        return Cell(mean, note)
    margin = half_interval(bd_rates)
    return Cell(mean, note, mean - margin, mean + margin, tuple(bd_rates))
