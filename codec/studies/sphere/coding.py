"""Hands the encoder an equirectangular source in the coding format that the settings choose."""

import time
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from viewlab.settings.schema import Settings
from viewlab.settings.sphere import CUBEMAPS
from viewlab.support.errors import InputError, named_errors
from viewlab.video.clip import Clip
from viewlab.video.frame import Frame
from viewlab.video.hints import parse_size
from viewlab.video.sequence import Sequence
from viewlab.video.sphere.conversion import Converter
from viewlab.video.sphere.geometry import Layout, default_layout


class ProjectedClip(Clip):
    """An equirectangular clip in another layout. `seconds` is the CPU time of converting so far."""

    def __init__(self, source: Clip, settings: Settings) -> None:
        self.source = source
        self.source_layout = Layout("erp", source.format.width, source.format.height)
        self.layout = _coding_layout(self.source_layout, settings)
        self.seconds = 0.0
        width, height = self.layout.frame_size
        # Resampling at the coded depth keeps the precision that the source's would round away.
        bit_depth = max(source.format.bit_depth, settings.bit_depth or 0)
        format = replace(source.format, width=width, height=height, bit_depth=bit_depth)
        super().__init__(source.origin, format, source.frame_count, source.paths)

    @cached_property
    def _convert(self) -> Converter:
        return Converter(self.source_layout, self.layout)

    def read(self, indices: range) -> Iterator[Frame]:
        for frame in self.source.read(indices):
            start = time.thread_time()  # the encoder's threads run on meanwhile
            converted = self._convert(frame.at_bit_depth(self.format.bit_depth))
            self.seconds += time.thread_time() - start
            yield converted


def projected_clip(sequence: Sequence, settings: Settings) -> ProjectedClip | None:
    """The clip to code, or None if flat. Raises InputError if the settings need a sphere."""
    with named_errors(sequence.origin):
        if _is_coded_as_sphere(sequence, settings):
            return ProjectedClip(sequence.views[0].texture, settings)
    return None


def _coding_layout(source: Layout, settings: Settings) -> Layout:
    projection = settings.sphere.projection or source.projection
    if settings.tools.is_on("wraparound_mc") and projection in CUBEMAPS:
        raise InputError(
            "tools.wraparound_mc needs a picture whose left and right edges meet, "
            f"but sphere.projection={projection} is a cubemap"
        )
    if settings.sphere.size is None:
        return default_layout(projection, source)
    with named_errors("sphere.size"):
        return Layout(projection, *parse_size(settings.sphere.size))


def _is_coded_as_sphere(sequence: Sequence, settings: Settings) -> bool:
    views = settings.multiview.views or len(sequence.views)
    wants_depth = settings.multiview.depth
    if wants_depth is None:
        wants_depth = settings.multiview.views != 1 and sequence.views[0].depth is not None
    is_one_layer = views == 1 and not wants_depth
    need = _need_for_sphere(settings)
    if need is None:
        return sequence.projection == "erp" and is_one_layer
    if not is_one_layer:
        raise InputError(f"{need} takes one view without depth; see multiview.views")
    if sequence.projection == "erp":
        return True
    if sequence.descriptor_path:
        raise InputError(
            f"{need} needs 360-degree video, but {sequence.name} is not described with "
            "'projection: erp'"
        )
    width, height = sequence.format.width, sequence.format.height
    if width != 2 * height:
        raise InputError(
            f"{need} needs 360-degree video, but {width}x{height} is not 2:1; if it is "
            "equirectangular, give it a descriptor with 'projection: erp'"
        )
    return True


def _need_for_sphere(settings: Settings) -> str | None:
    """What a message calls the setting that makes no sense for flat video."""
    if settings.sphere.projection:
        return f"{settings.condition} with sphere.projection={settings.sphere.projection}"
    if settings.sphere.size:
        return "sphere.size"
    return "tools.latitude_qp" if settings.tools.is_on("latitude_qp") else None
