"""The key of a test: what each trial really shows. Viewers never see it."""

from dataclasses import dataclass, field
from typing import Literal, Self

from pydantic import Field, model_validator

from viewlab.settings.rate_points import RatePoint
from viewlab.support.stored import StoredDocument

KEY = "key.json"

TrialSide = Literal["A", "B"]
SIDES: tuple[TrialSide, TrialSide] = ("A", "B")


@dataclass(frozen=True)
class Stimulus:
    """One encode of a run. `point` is its rate point, and `window` which of its viewports."""

    variant: str
    sequence: str
    point: RatePoint
    kbps: float
    window: int = field(default=0, repr=False)  # the repr seeds the draw, which must not change


@dataclass(frozen=True)
class Trial:
    """A stimulus beside its source, which is shown as `reference`. A warm-up is not scored."""

    name: str
    stimulus: Stimulus
    reference: TrialSide
    is_warm_up: bool


class Key(StoredDocument):
    """A test's key: the `variants`, anchor first, and the `trials` in the order of showing."""

    FORMAT = "viewlab subjective key"
    FORMAT_VERSION = 1

    seed: int
    variants: list[str] = Field(min_length=1)
    trials: list[Trial]

    @property
    def scored_trials(self) -> list[Trial]:
        return [trial for trial in self.trials if not trial.is_warm_up]

    @model_validator(mode="after")
    def _check_variants(self) -> Self:
        if {trial.stimulus.variant for trial in self.scored_trials} != set(self.variants):
            raise ValueError("the scored trials must show the listed variants, and no others")
        return self
