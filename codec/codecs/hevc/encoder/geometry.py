"""What a picture's headers say of the cameras: its own, and how depth turns into disparity."""

from functools import lru_cache

from viewlab.codecs.common.layer_choice import layer_format
from viewlab.codecs.hevc.encoder.layer_sources import LayerSource
from viewlab.codecs.hevc.syntax.extension import Geometry
from viewlab.settings.schema import Settings
from viewlab.support.errors import InputError
from viewlab.video.cameras import disparity_line
from viewlab.video.view import Camera, View

_LINE_ONE = 1 << 16
_MAX_DISPARITY = 1 << 13  # in samples, the longest vector that HEVC can hold


def picture_geometry(layer: LayerSource, index: int) -> Geometry:
    """A picture's camera and depth lines. Both lines point from this view to the base view."""
    if layer.is_depth:
        return Geometry(camera=None if layer.info.is_annex_i else layer.source.camera_at(index))
    base_depth_line = own_depth_line = (0, 0)
    if layer.info.tools.reads_base_depth:
        scale, offset = _line_between(layer.base_source, layer.source, index, layer.settings)
        base_depth_line = -scale, _LINE_ONE - 1 - offset  # the exact negative after the shift
    if layer.info.tools.reads_own_depth:
        own_depth_line = _line_between(layer.source, layer.base_source, index, layer.settings)
    return Geometry(base_depth_line=base_depth_line, own_depth_line=own_depth_line)


def _line_between(source: View, target: View, index: int, settings: Settings) -> tuple[int, int]:
    start, end = source.camera_at(index), target.camera_at(index)
    if not (start and end and source.depth):
        raise InputError(f"frame {index} lacks the depth or the cameras that a tool needs")
    depth = layer_format(source.depth.format, settings, is_depth=True)
    return checked_line(start, end, depth.bit_depth)


@lru_cache(maxsize=32)
def checked_line(source: Camera, target: Camera, bit_depth: int) -> tuple[int, int]:
    scale, offset = disparity_line(source, target, bit_depth)
    widest = max(abs(offset), abs(offset + (scale << bit_depth) - scale)) // (4 * _LINE_ONE)
    if widest >= _MAX_DISPARITY:
        raise InputError(
            f"the cameras at positions {source.position} and {target.position} give disparities "
            f"of {_MAX_DISPARITY} samples or more; check their units"
        )
    return scale, offset
