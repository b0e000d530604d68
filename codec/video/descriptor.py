"""Sequence descriptors: YAML files that name the views of a sequence, or a built-in scene."""

from pathlib import Path
from typing import Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from viewlab.errors import InputError
from viewlab.video.clip import Clip, named_errors
from viewlab.video.frame import VideoFormat
from viewlab.video.hints import Hints, NameTags
from viewlab.video.lookup import find_data_file, resolve_path
from viewlab.video.raw import RAW_SUFFIXES
from viewlab.video.readers import open_depth, open_textures
from viewlab.video.scenes.clips import scene_views
from viewlab.video.scenes.settings import SceneSettings
from viewlab.video.view import Camera, Projection, View


class ViewFiles(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    texture: str = Field(min_length=1)
    depth: str | None = Field(default=None, min_length=1)
    camera: Camera | None = None


class Descriptor(Hints):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    name: str | None = Field(default=None, min_length=1)
    sequence_class: str | None = Field(default=None, alias="class")
    projection: Projection = "flat"
    depth_bit_depth: int | None = Field(default=None, ge=8, le=16)
    start: int = Field(default=0, ge=0)
    step: int = Field(default=1, ge=1, le=1000)
    frames: int | None = Field(default=None, ge=1, le=10_000_000)
    source: str | None = None
    """Where to get the files. With it, they may lie in a data folder instead of beside this one."""
    views: list[ViewFiles] = Field(default_factory=list)
    scene: SceneSettings | None = None

    @model_validator(mode="after")
    def _check_content(self) -> Self:
        if bool(self.views) == bool(self.scene):
            raise ValueError("give either 'views', a list of files, or 'scene', a built-in scene")
        return self


def open_views(descriptor: Descriptor, path: Path) -> list[View]:
    """Open what the descriptor at `path` names, and select its pictures."""
    if descriptor.scene:
        views = _open_scene(descriptor, descriptor.scene, path)
    else:
        views = _open_files(descriptor, path)
    return [view.select(descriptor.start, descriptor.step, descriptor.frames) for view in views]


def _open_scene(descriptor: Descriptor, scene: SceneSettings, path: Path) -> list[View]:
    origin = descriptor.name or str(path)
    with named_errors(origin):
        if not (descriptor.size and descriptor.fps and descriptor.frames):
            raise InputError("a scene needs the keys 'size', 'fps' and 'frames'")
        format = VideoFormat(*descriptor.size, descriptor.fps, descriptor.bit_depth or 8)
        length = descriptor.start + descriptor.step * descriptor.frames
        return scene_views(origin, scene, format, length, descriptor.projection)


def _open_files(descriptor: Descriptor, path: Path) -> list[View]:
    views = []
    unused: dict[Path, list[Clip]] = {}
    for files in descriptor.views:
        # A stereo movie gives its second view when it is named a second time.
        texture_path = _find_file(files.texture, descriptor, path)
        if not unused.get(texture_path):
            unused[texture_path] = list(open_textures(texture_path, descriptor))
        texture = unused[texture_path].pop(0)
        depth = None
        if files.depth:
            depth_path = _find_file(files.depth, descriptor, path)
            depth = _open_depth(depth_path, descriptor, texture)
        views.append(View(texture, depth, files.camera))
    if len(views) == 1 and not (views[0].depth or views[0].camera):
        views += [View(texture) for texture in unused[texture_path]]
    return views


def _open_depth(path: Path, descriptor: Descriptor, texture: Clip) -> Clip:
    bit_depth = descriptor.depth_bit_depth
    if path.suffix.lower() in RAW_SUFFIXES and not NameTags.parse(path.stem).bit_depth:
        bit_depth = bit_depth or descriptor.bit_depth
    hints = Hints(size=descriptor.size, fps=texture.format.fps, bit_depth=bit_depth)
    return open_depth(path, hints, texture.frame_count)


def _find_file(name: str, descriptor: Descriptor, descriptor_path: Path) -> Path:
    beside = resolve_path(name, descriptor_path.parent)
    if descriptor.source is None or beside.is_file():
        return beside
    if found := find_data_file(name):
        return found
    raise InputError(
        f"{descriptor.name or descriptor_path}: {name} is missing; get it from "
        f"{descriptor.source}, and put it under that name in a folder listed in VIEWLAB_DATA"
    )
