"""The keys of an experiment file, as they are written."""

from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StrictInt

from viewlab.lab.experiment.repeats import MAX_REPEATS
from viewlab.settings.rate_points import RatePointKeys
from viewlab.settings.schema import DEFAULT_CONDITION
from viewlab.support.validation import Group, as_list

MAX_SEQUENCES = 1000
MAX_VARIANTS = 1000

_Names = Annotated[list[str], BeforeValidator(as_list)]


class Scope(RatePointKeys):
    """The keys that both the file and the command line may give."""

    condition: str = Field(
        default=DEFAULT_CONDITION, description="A shipped condition, or the path of your own."
    )
    sequences: _Names = Field(
        default_factory=list,
        max_length=MAX_SEQUENCES,
        description="Names, descriptors or video files.",
    )
    frames: Annotated[StrictInt, Field(ge=1)] | None = Field(
        default=None, description="Use the first so many frames."
    )
    repeats: StrictInt = Field(
        default=1,
        ge=1,
        le=MAX_REPEATS,
        description="Code everything with so many seeds, and give each BD-rate an interval.",
    )


class Comparison(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    variant: str
    against: str


class ExperimentFile(Scope):
    """Sequences, and variants of the settings to code them with."""

    name: str | None = Field(
        default=None, description="Titles the report and names the default output folder."
    )
    settings: Group = Field(default_factory=dict, description="Settings for every variant.")
    variants: dict[str, Group] = Field(
        default={"anchor": {}}, min_length=1, description="Settings by name, the anchor first."
    )
    ablation: _Names = Field(
        default_factory=list, description="Tools, each flipped in a variant of the anchor."
    )
    sweep: Group = Field(
        default_factory=dict,
        description="By a setting's key, values that each become a variant of the anchor.",
    )
    comparisons: list[Comparison] = Field(
        default_factory=list,
        max_length=MAX_VARIANTS,
        description="Further tables, of one variant against another.",
    )
