"""The `scene` key of a descriptor."""

from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from viewlab.support.validation import as_list
from viewlab.video.scenes.catalogue import SceneName
from viewlab.video.view import MAX_VIEWS

_Numbers = Annotated[tuple[Annotated[float, Field(ge=-360, le=360)], ...], BeforeValidator(as_list)]


class SceneSettings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    name: SceneName
    positions: _Numbers = Field(default=(0,), min_length=1, max_length=MAX_VIEWS)
    """The position of each view's camera, in coding order."""
    depth: bool = False
    pan: float = Field(default=0.19, ge=-10, le=10)
    """How far the cameras travel to the right with each picture."""
    turn: _Numbers = Field(default=(0.6,), min_length=1, max_length=180)
    """For a panorama, degrees to the right with each picture; a list gives bands of latitude."""
    motion: float = Field(default=1, ge=0, le=100)
    """A factor on the speed of the scene's objects."""
    noise: float = Field(default=1, ge=0, le=64)
    """The standard deviation of the sensor noise, in 8-bit steps."""

    @model_validator(mode="before")
    @classmethod
    def _accept_a_bare_name(cls, value: object) -> object:
        return {"name": value.lower()} if isinstance(value, str) else value
