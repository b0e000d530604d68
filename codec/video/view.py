"""One camera of a sequence: its pictures, their depth, and where it stands."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, model_validator

from viewlab.support.errors import InputError
from viewlab.video.clip import Clip

SourceProjection = Literal["flat", "erp"]

MAX_VIEWS = 64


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
class CameraTrack:
    """What a camera file says of one camera, picture by picture."""

    path: Path
    cameras: tuple[Camera, ...]


@dataclass(frozen=True)
class MissingCamera:
    """Stands in for a camera whose file is missing, which matters only to those who ask for it."""

    message: str


@dataclass(frozen=True)
class View:
    texture: Clip
    depth: Clip | None = None
    camera: Camera | CameraTrack | MissingCamera | None = None

    @property
    def clips(self) -> tuple[Clip, ...]:
        return (self.texture, self.depth) if self.depth else (self.texture,)

    @property
    def paths(self) -> tuple[Path, ...]:
        camera_paths = [self.camera.path] if isinstance(self.camera, CameraTrack) else []
        return (*(path for clip in self.clips for path in clip.paths), *camera_paths)

    @property
    def known_cameras(self) -> tuple[Camera, ...]:
        """One camera for each picture if they differ, else the only one, or none."""
        if isinstance(self.camera, CameraTrack):
            cameras = self.camera.cameras
            return cameras if len(set(cameras)) > 1 else cameras[:1]
        return (self.camera,) if isinstance(self.camera, Camera) else ()

    def camera_at(self, index: int) -> Camera | None:
        """The camera of the picture at `index` among the selected ones.

        Raises InputError if it is in a camera file that is missing.
        """
        if isinstance(self.camera, MissingCamera):
            raise InputError(self.camera.message)
        return self.camera.cameras[index] if isinstance(self.camera, CameraTrack) else self.camera

    def select(self, start: int = 0, step: int = 1, count: int | None = None) -> "View":
        texture = self.texture.select(start, step, count)
        depth = self.depth.select(start, step, count) if self.depth else None
        camera = self.camera
        if isinstance(camera, CameraTrack):
            camera = replace(camera, cameras=camera.cameras[start::step][:count])
        return View(texture, depth, camera)
