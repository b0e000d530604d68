"""One camera of a sequence: its pictures, their depth, and where it stands."""

from dataclasses import dataclass
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, model_validator

from viewlab.video.clip import Clip

Projection = Literal["flat", "erp"]


class Camera(BaseModel):
    """A camera in a rectified row, with the values of a line in HTM's camera files."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    focal: float
    position: float
    shift: float = 0.0
    z_near: float
    z_far: float

    @model_validator(mode="after")
    def _check_geometry(self) -> Self:
        if self.focal == 0:
            raise ValueError("focal must not be 0")
        # Some of the JCT-3V cameras look along the negative axis.
        if self.z_near * self.z_far <= 0 or abs(self.z_near) >= abs(self.z_far):
            raise ValueError("z_near and z_far must have the same sign, with z_near nearer to 0")
        return self


@dataclass(frozen=True)
class View:
    texture: Clip
    depth: Clip | None = None
    camera: Camera | None = None

    @property
    def clips(self) -> tuple[Clip, ...]:
        return (self.texture, self.depth) if self.depth else (self.texture,)

    def camera_at(self, index: int) -> Camera | None:
        """The camera that took the picture at `index` among the selected ones."""
        return self.camera

    def select(self, start: int = 0, step: int = 1, count: int | None = None) -> "View":
        texture = self.texture.select(start, step, count)
        depth = self.depth.select(start, step, count) if self.depth else None
        return View(texture, depth, self.camera)
