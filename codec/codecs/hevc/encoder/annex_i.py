"""What the headers of 3D-HEVC say of a stream's tools, cameras and depth values."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import islice

import numpy as np

from viewlab.codecs.hevc.encoder.geometry import checked_line
from viewlab.codecs.hevc.encoder.layer_sources import LayerSource
from viewlab.codecs.hevc.syntax.annex_i.cameras import CameraPair, ViewCameras, Vps3dExtension
from viewlab.codecs.hevc.syntax.annex_i.depth_lookup import Pps3dExtension
from viewlab.codecs.hevc.syntax.annex_i.layer import BETWEEN_VIEWS
from viewlab.codecs.hevc.syntax.annex_i.tool_flags import DepthFlags, Sps3dExtension, TextureFlags
from viewlab.video.view import Camera

DEPTH_BITS = 8

_SURVEYED_FRAMES = 24
_MOST_TABLE_ENTRIES = 128  # a longer table would not shorten an offset by a bit


def tool_flags(layers: Sequence[LayerSource]) -> Sps3dExtension:
    """The flags of all layers, so that they can share an SPS."""
    texture, depth = (
        {tool.name for of in layers if of.is_depth == is_depth for tool in of.acting_tools}
        for is_depth in (False, True)
    )
    if "segment_dc" in depth:
        depth.add("wedgelets")  # whose flag also allows it in intra CUs
    if "depth_partitions" in texture and texture.isdisjoint(BETWEEN_VIEWS):
        # HTM derives a CU's disparity only for those tools, and else reads uninitialised memory.
        texture.add("residual_prediction")
    return Sps3dExtension(TextureFlags.enabling(texture), DepthFlags.enabling(depth))


def stream_cameras(layers: Sequence[LayerSource]) -> Vps3dExtension:
    """Each view's relation to the base view. Where that changes, the slices carry it."""
    extension = Vps3dExtension()
    for layer in layers:
        known = layer.source.known_cameras, layer.base_source.known_cameras
        if layer.view > 0 and layer.is_depth and all(known):
            pairs = [camera_pair(layer, index) for index in range(max(map(len, known)))]
            changes = any(pair != pairs[0] for pair in pairs)
            extension.views[layer.view] = ViewCameras(changes, [0], [] if changes else pairs[:1])
    return extension


def camera_pair(layer: LayerSource, index: int) -> CameraPair:
    own, base = layer.source.camera_at(index), layer.base_source.camera_at(index)
    assert own is not None
    assert base is not None
    return _checked_pair(own, base)


@lru_cache(maxsize=32)
def _checked_pair(own: Camera, base: Camera) -> CameraPair:
    checked_line(own, base, DEPTH_BITS)
    checked_line(base, own, DEPTH_BITS)
    return CameraPair.between(own, base)


def lookup_tables(layers: Sequence[LayerSource]) -> Pps3dExtension | None:
    tables = [_table(layer) for layer in layers if layer.is_depth]
    return Pps3dExtension.holding(tables) if any(tables) else None


def _table(layer: LayerSource) -> list[int]:
    """The values of the first frames. A later value that it lacks takes a transform to reach."""
    if not layer.settings.tools.is_on("depth_lookup"):
        return []
    occurs = np.zeros(1 << DEPTH_BITS, bool)
    for frame in islice(layer.frames(), _SURVEYED_FRAMES):
        occurs |= np.bincount(frame.planes[0].ravel(), minlength=len(occurs)) > 0
    values: list[int] = np.flatnonzero(occurs).tolist()
    return values if len(values) <= _MOST_TABLE_ENTRIES else []
