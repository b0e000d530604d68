"""Sequence descriptors: YAML files that name the views of a sequence, or a built-in scene."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from viewlab.support.errors import InputError, named_errors
from viewlab.support.files import file_errors
from viewlab.video.camera_file import CameraFile
from viewlab.video.clip import Clip
from viewlab.video.frame import VideoFormat
from viewlab.video.hints import Hints, parse_size
from viewlab.video.lookup import find_data_file, resolve_path
from viewlab.video.name_tags import NameTags
from viewlab.video.raw import RAW_SUFFIXES
from viewlab.video.readers import open_depth, open_textures
from viewlab.video.scenes.clips import scene_views
from viewlab.video.scenes.settings import SceneSettings
from viewlab.video.sphere.sampling import FilterName
from viewlab.video.sphere.viewports import Viewport
from viewlab.video.stored import StoredClip
from viewlab.video.view import MAX_VIEWS, Camera, MissingCamera, SourceProjection, View

_MAX_VIEWPORTS = 8


class ViewFiles(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    texture: str = Field(min_length=1)
    """A clip or a pattern of images, relative to this file."""
    other_names: list[str] = []
    """Further names under which the texture is sought in the data folders."""
    depth: str | None = Field(default=None, min_length=1)
    """The depth maps, whose top value is nearest."""
    camera: Camera | None = None
    camera_number: float | None = Field(default=None, allow_inf_nan=False)
    """The view's ViewNum in the descriptor's camera file."""


class ViewportPath(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    yaw: float | tuple[float, float] = 0.0
    """Degrees to the right of the picture's centre, or those at the first and the last picture."""
    pitch: float | tuple[float, float] = 0.0
    """Degrees above the horizon, or those at the first and the last picture."""
    fov: tuple[float, float] = Viewport.fov
    """The field of view in degrees, across and down."""
    size: Annotated[tuple[int, int], BeforeValidator(parse_size)] = Viewport.size
    """The size of the rendered picture."""
    psnr_filter: FilterName = Viewport.psnr_filter
    """The interpolation with which it is rendered for its PSNR. 360Lib's is bilinear."""

    @model_validator(mode="after")
    def _check_ranges(self) -> Self:
        try:
            self.as_viewport()
        except InputError as error:
            raise ValueError(str(error)) from error
        return self

    def as_viewport(self) -> Viewport:
        fields = self.model_dump()
        for name in ("yaw", "pitch"):
            if isinstance(fields[name], tuple):
                fields[name], fields[f"end_{name}"] = fields[name]
        return Viewport(**fields)


class Descriptor(Hints):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    name: str | None = Field(default=None, min_length=1)
    """The sequence's name in tables and file names."""
    sequence_class: str | None = Field(default=None, alias="class")
    """The sequence's class, for which the tables get a row of means."""
    projection: SourceProjection = "flat"
    """Whether the video is flat, or 360-degree video in the equirectangular projection."""
    viewports: list[ViewportPath] = Field(default_factory=list, max_length=_MAX_VIEWPORTS)
    """Where a viewer of 360-degree video looks, for viewport PSNR and subjective tests."""
    depth_bit_depth: int | None = Field(default=None, ge=8, le=16)
    """The bit depth of the depth maps, where their files do not tell it."""
    start: int = Field(default=0, ge=0)
    """The first picture to use."""
    step: int = Field(default=1, ge=1, le=1000)
    """The distance between the pictures used."""
    frames: int | None = Field(default=None, ge=1, le=10_000_000)
    """How many pictures to use; all by default."""
    source: str | None = None
    """Where to get the files. With it, they may lie in a data folder instead of beside this one."""
    camera_file: str | None = Field(default=None, min_length=1)
    """The cameras of all views, in HTM's format."""
    views: list[ViewFiles] = Field(default_factory=list, max_length=MAX_VIEWS)
    """The views in coding order. The first is the base view."""
    scene: SceneSettings | None = None
    """A built-in scene, in place of files."""

    @model_validator(mode="after")
    def _check_content(self) -> Self:
        if bool(self.views) == bool(self.scene):
            raise ValueError("give either 'views', a list of files, or 'scene', a built-in scene")
        if self.scene and (self.packing or self.first_eye):
            raise ValueError("a scene has its own views, so it takes no 'packing' or 'first_eye'")
        if self.viewports and self.projection != "erp":
            raise ValueError("'viewports' needs 'projection: erp'")
        return self

    @model_validator(mode="after")
    def _check_cameras(self) -> Self:
        if self.camera_file and self.scene:
            raise ValueError("a scene has its own cameras, so it takes no 'camera_file'")
        for index, view in enumerate(self.views):
            if view.other_names and self.source is None:
                raise ValueError(f"views[{index}]: 'other_names' needs the key 'source'")
            if self.camera_file and (view.camera or view.camera_number is None):
                raise ValueError(
                    f"views[{index}]: with 'camera_file', give 'camera_number' and no 'camera'"
                )
            if not self.camera_file and view.camera_number is not None:
                raise ValueError(f"views[{index}]: 'camera_number' needs the key 'camera_file'")
        return self


def open_views(descriptor: Descriptor, path: Path) -> list[View]:
    """Open what the descriptor at `path` names, and select its pictures."""
    if descriptor.scene:
        views = _open_scene(descriptor, descriptor.scene, path)
    else:
        views = _open_files(descriptor, path)
    views = [view.select(descriptor.start, descriptor.step, descriptor.frames) for view in views]
    if descriptor.camera_file:
        return _with_file_cameras(views, descriptor.camera_file, descriptor, path)
    return views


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
    unused: dict[Path, list[StoredClip]] = {}
    for files in descriptor.views:
        # A stereo or frame-packed file gives its second view when it is named a second time.
        texture_path = _find_file(files.texture, descriptor, path, files.other_names)
        if not unused.get(texture_path):
            unused[texture_path] = list(open_textures(texture_path, descriptor))
        texture = unused[texture_path].pop(0)
        named = texture.named_projection
        if descriptor.projection == "erp" and named and named.name != "erp":
            raise InputError(f"{texture.origin}: is in {named}, but {path} says 'projection: erp'")
        depth = None
        if files.depth:
            depth_path = _find_file(files.depth, descriptor, path)
            depth = _open_depth(depth_path, descriptor, texture)
        views.append(View(texture, depth, files.camera))
    if len(views) == 1 and not (views[0].depth or views[0].camera or descriptor.camera_file):
        views += [View(texture) for texture in unused[texture_path]]
    return views


def _with_file_cameras(
    views: list[View], name: str, descriptor: Descriptor, path: Path
) -> list[View]:
    try:
        cameras_path = _find_file(name, descriptor, path)
        with file_errors(cameras_path):
            cameras_path.stat()
    except InputError as error:
        return [replace(view, camera=MissingCamera(str(error))) for view in views]
    cameras = CameraFile(cameras_path)
    start, step = descriptor.start, descriptor.step
    located = []
    for view, files in zip(views, descriptor.views, strict=True):
        assert files.camera_number is not None
        frames = range(start, start + step * view.texture.frame_count, step)
        located.append(replace(view, camera=cameras.track(files.camera_number, frames)))
    return located


def _open_depth(path: Path, descriptor: Descriptor, texture: StoredClip) -> Clip:
    bit_depth = descriptor.depth_bit_depth
    if path.suffix.lower() in RAW_SUFFIXES and not NameTags.parse(path.stem).bit_depth:
        bit_depth = bit_depth or descriptor.bit_depth
    # The descriptor's size may be that of a picture with two views.
    size = descriptor.size and (texture.layout.width, texture.layout.height)
    hints = Hints(size=size, fps=texture.format.fps, bit_depth=bit_depth)
    return open_depth(path, hints, texture.frame_count)


def _find_file(
    name: str, descriptor: Descriptor, descriptor_path: Path, other_names: Iterable[str] = ()
) -> Path:
    beside = resolve_path(name, descriptor_path.parent)
    if descriptor.source is None or beside.is_file():
        return beside
    for found in filter(None, map(find_data_file, (name, *other_names))):
        return found
    raise InputError(
        f"{descriptor.name or descriptor_path}: {name} is missing; get it from "
        f"{descriptor.source}, and put it under that name in a folder listed in VIEWLAB_DATA"
    )
