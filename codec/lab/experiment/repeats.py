"""Repeats of an encode under different seeds."""

from viewlab.results.variant_traits import as_stored
from viewlab.settings.schema import Settings
from viewlab.studies.registry import refuse
from viewlab.support.errors import InputError

MAX_REPEATS = 1000
_SEED_STRIDE = 1_000_000


def repeat_count(settings: Settings, wanted: int) -> int:
    """How often a variant is coded. Raises InputError if it cannot be repeated."""
    if wanted == 1 or settings.encoder.is_outside:  # which takes no seed
        return 1
    refuse("repeats", as_stored({"": settings}))
    if settings.seed >= _SEED_STRIDE:
        raise InputError(
            f"seed is {settings.seed}, but must be below {_SEED_STRIDE}; the repeats use the rest"
        )
    return wanted


def at_repeat(settings: Settings, repeat: int) -> Settings:
    """The settings of a repeat. The first keeps the seed of a run without repeats."""
    return settings.model_copy(update={"seed": settings.seed + (repeat - 1) * _SEED_STRIDE})
