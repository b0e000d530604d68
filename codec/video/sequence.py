"""A sequence is what gets coded: one or more views of equal size, rate and length."""

import hashlib
import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from viewlab.support.arguments import checked_arguments
from viewlab.support.errors import InputError
from viewlab.support.pipes import PathArgument, is_standard_input
from viewlab.support.validation import validate
from viewlab.support.yaml_text import read_yaml
from viewlab.video.clip import Clip, MemoryClip, note
from viewlab.video.descriptor import Descriptor, open_views
from viewlab.video.frame import Frame, VideoFormat
from viewlab.video.hints import Eye, FrameRate, Hints, PackingChoice, Size, required_fps
from viewlab.video.layer_names import DEPTH, TEXTURE
from viewlab.video.lookup import DESCRIPTOR_SUFFIXES, locate, short_name
from viewlab.video.readers import open_textures
from viewlab.video.sphere.names import NamedProjection
from viewlab.video.sphere.viewports import Viewport, shortened
from viewlab.video.view import SourceProjection, View


@dataclass(frozen=True)
class Sequence:
    """Views in coding order; the first is the base view. Pictures are read when asked for.

    `viewports` are the paths that a descriptor gives 360-degree video, from its first picture to
    its last. `named_projection` is what a video file without a descriptor says of itself.
    """

    name: str
    views: tuple[View, ...]
    sequence_class: str | None = None
    projection: SourceProjection = "flat"
    descriptor_path: Path | None = None
    viewports: tuple[Viewport, ...] = ()
    named_projection: NamedProjection | None = None

    def __post_init__(self) -> None:
        for view in self.views:
            for clip in view.clips:
                self._check_against_base(clip, is_texture=clip is view.texture)

    @classmethod
    @checked_arguments
    def from_frames(
        cls, frames: Iterable[Frame], fps: FrameRate, name: str = "frames"
    ) -> "Sequence":
        """A one-view sequence of frames in memory."""
        rate = required_fps(validate(Hints, {"fps": fps}, name).fps, name)
        return cls(name, (View(MemoryClip(name, frames, rate)),))

    @property
    def format(self) -> VideoFormat:
        return self.views[0].texture.format

    @property
    def frame_count(self) -> int:
        return self.views[0].texture.frame_count

    @property
    def origin(self) -> str:
        """What to call the base view in a message: its file, where it has one."""
        return self.views[0].texture.origin

    @property
    def input_paths(self) -> tuple[Path, ...]:
        """Every file that the sequence is read from."""
        paths = [self.descriptor_path] if self.descriptor_path else []
        paths += [path for view in self.views for path in view.paths]
        return tuple(dict.fromkeys(paths))

    def frames(self) -> Iterator[Frame]:
        """The pictures of the base view, from the start."""
        return self.views[0].texture.frames()

    @checked_arguments
    def first(self, count: int) -> "Sequence":
        """The same sequence, cut to its first `count` pictures. Viewports keep their speed."""
        views = tuple(view.select(count=count) for view in self.views)
        share = (count - 1) / max(1, self.frame_count - 1)
        viewports = tuple(shortened(viewport, share) for viewport in self.viewports)
        return replace(self, views=views, viewports=viewports)

    def with_clips(self, change: Callable[[Clip], Clip]) -> "Sequence":
        """The same sequence, with each texture and each depth clip changed."""
        views = (
            replace(view, texture=change(view.texture), depth=view.depth and change(view.depth))
            for view in self.views
        )
        return replace(self, views=tuple(views))

    def content_hash(self) -> str:
        """A SHA-256 of all that affects coding. Names and file formats are left out."""
        digest = hashlib.sha256(f"{self.projection} {self.format.fps} {self.frame_count}".encode())
        for view in self.views:
            for camera in view.known_cameras:
                digest.update(repr(sorted(camera.model_dump().items())).encode())
            for clip in view.clips:
                digest.update(str(clip.format).encode())
                for frame in clip.frames():
                    digest.update(frame.to_bytes())
        return digest.hexdigest()

    def _check_against_base(self, clip: Clip, *, is_texture: bool) -> None:
        def traits(of: Clip) -> list[str]:
            format = of.format
            shared = [f"{format.width}x{format.height} samples", f"{of.frame_count} frames"]
            return [*shared, f"{format.fps} fps", f"{format.bit_depth} bits" if is_texture else ""]

        for found, expected in zip(traits(clip), traits(self.views[0].texture), strict=True):
            if found != expected:
                raise InputError(
                    f"{clip.origin}: has {found}, but the base view {self.origin} has {expected}"
                )


def open_sequence(
    spec: PathArgument,
    *,
    size: Size | None = None,
    fps: FrameRate | None = None,
    bit_depth: int | None = None,
    packing: PackingChoice | None = None,
    first_eye: Eye | None = None,
    relative_to: PathArgument | None = None,
) -> Sequence:
    """Open a descriptor, a video file, a pattern of images, a known name, or "-" for a pipe.

    `size`, `fps` and `bit_depth` go before a descriptor's keys and the tags in a file's name.
    `packing` takes each picture apart into a left and a right view; `auto` goes by a movie's tag.
    `first_eye` is the one in the left or upper half.
    A relative path starts from the folder `relative_to`, by default the current one.
    """
    stated = {"size": size, "fps": fps, "bit_depth": bit_depth}
    stated |= {"packing": packing, "first_eye": first_eye}
    stated = {key: value for key, value in stated.items() if value is not None}
    hints = validate(Hints, stated, os.fspath(spec))
    path = locate(os.fspath(spec), Path(relative_to or ""))
    if path.suffix.lower() not in DESCRIPTOR_SUFFIXES:
        textures = open_textures(path, hints)
        if len(textures) > 1:
            note(textures[0].origin, "holds two views; where one is needed, it is the first")
        return Sequence(
            name="stdin" if is_standard_input(path) else short_name(path),
            views=tuple(map(View, textures)),
            named_projection=textures[0].named_projection,
        )
    descriptor = validate(Descriptor, read_yaml(path) | stated, str(path))
    return Sequence(
        name=descriptor.name or path.stem,
        views=tuple(open_views(descriptor, path)),
        sequence_class=descriptor.sequence_class,
        projection=descriptor.projection,
        descriptor_path=path.absolute(),
        viewports=tuple(viewport.as_viewport() for viewport in descriptor.viewports),
    )


def source_clips(sequence: Sequence) -> dict[str, Clip]:
    """By name, the source of each layer that the sequence can give."""
    return {
        f"{kind}{position}": clip
        for position, view in enumerate(sequence.views)
        for kind, clip in zip((TEXTURE, DEPTH), view.clips, strict=False)
    }
