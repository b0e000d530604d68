"""Sequences whose dependent views change in brightness as they are read."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from viewlab.settings.intensity import IntensitySettings
from viewlab.studies.intensity.compensation import add_to_luma, compensate_frame
from viewlab.support.errors import InputError
from viewlab.video.clip import Clip
from viewlab.video.frame import Frame
from viewlab.video.sequence import Sequence


def with_offset(sequence: Sequence, offset: int) -> Sequence:
    """Add `offset`, in 8-bit steps, to each dependent view's luma."""
    if offset == 0:
        return sequence
    return _with_dependent_textures(
        sequence, "intensity.offset", lambda texture: _OffsetClip(texture, offset)
    )


def compensated(sequence: Sequence, settings: IntensitySettings) -> Sequence:
    """Match each dependent view's luma to the base view's. `settings.offset` plays no part."""
    if settings.method == "none":
        return sequence
    base = sequence.views[0].texture
    return _with_dependent_textures(
        sequence, "intensity.method", lambda texture: _CompensatedClip(base, texture, settings)
    )


def _with_dependent_textures(
    sequence: Sequence, setting: str, change: Callable[[Clip], Clip]
) -> Sequence:
    base, *dependents = sequence.views
    if not dependents:
        raise InputError(f"{sequence.origin}: has one view, and {setting} needs two or more")
    changed = (replace(view, texture=change(view.texture)) for view in dependents)
    return replace(sequence, views=(base, *changed))


class _OffsetClip(Clip):
    def __init__(self, source: Clip, offset: int) -> None:
        super().__init__(source.origin, source.format, source.frame_count, source.paths)
        self._source = source
        self._offset = offset << (source.format.bit_depth - 8)

    def read(self, indices: range) -> Iterator[Frame]:
        return (add_to_luma(frame, self._offset) for frame in self._source.read(indices))


class _CompensatedClip(Clip):
    def __init__(self, base: Clip, source: Clip, settings: IntensitySettings) -> None:
        super().__init__(source.origin, source.format, source.frame_count, source.paths)
        self._base = base
        self._source = source
        self._settings = settings

    def read(self, indices: range) -> Iterator[Frame]:
        pairs = zip(self._base.read(indices), self._source.read(indices), strict=True)
        return (compensate_frame(base, other, self._settings) for base, other in pairs)
