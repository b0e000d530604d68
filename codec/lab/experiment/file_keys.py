"""The keys of an experiment file, as they are written."""

from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StrictInt

from viewlab.lab.experiment.repeats import MAX_REPEATS
from viewlab.settings.rate_points import RatePointKeys
from viewlab.settings.schema import DEFAULT_CONDITION
from viewlab.support.validation import Group, as_list

MAX_SEQUENCES = 1000
MAX_VARIANTS = 1000

Kept = Literal["decisions", "arrays"]

_Names = Annotated[list[str], BeforeValidator(as_list)]


class Scope(RatePointKeys):
    """The keys that both the file and the command line may give."""

    condition: str = DEFAULT_CONDITION
    """A shipped condition, or the path of your own."""
    sequences: _Names = Field(default_factory=list, max_length=MAX_SEQUENCES)
    """The sequences to code, as names, descriptors or video files."""
    frames: Annotated[StrictInt, Field(ge=1)] | None = None
    """Code only so many frames from the start of each sequence."""
    repeats: StrictInt = Field(default=1, ge=1, le=MAX_REPEATS)
    """Code everything with so many seeds, and give each BD-rate an interval."""
    keep: Annotated[list[Kept], BeforeValidator(as_list)] = Field(default_factory=list)
    """Training data to write beside each stream."""


class Comparison(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    variant: str
    against: str


class ExperimentFile(Scope):
    """Sequences, and variants of the settings to code them with."""

    name: str | None = None
    """The experiment's name, which titles the report and names the default output folder."""
    settings: Group = Field(default_factory=dict)
    """Settings for every variant."""
    variants: dict[str, Group] = Field(default={"anchor": {}}, min_length=1)
    """Each variant's own settings by its name, the anchor first."""
    ablation: _Names = Field(default_factory=list)
    """Tools that are each switched the other way in a variant of the anchor."""
    sweep: Group = Field(default_factory=dict)
    """For each setting's key, values that each become a variant of the anchor."""
    comparisons: list[Comparison] = Field(default_factory=list, max_length=MAX_VARIANTS)
    """Further tables, of one variant against another."""
