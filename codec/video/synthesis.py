"""Depth-image-based rendering: the picture that a camera would take elsewhere in the row."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import floor

import numpy as np
from numpy.typing import NDArray

from viewlab.kernels.synthesis.composite import WHOLE, Composite
from viewlab.kernels.synthesis.warp import SAMPLE, warp
from viewlab.video.cameras import camera_between, displacement, rightward_position
from viewlab.video.frame import MAX_SIDE, Frame, sample_type
from viewlab.video.view import Camera

SourceView = tuple[Frame, Frame, Camera]
"""A picture, its depth and its camera."""

_TEST_POSITIONS = (Fraction(1, 4), Fraction(1, 2), Fraction(3, 4))
# Far outside any picture, yet within the kernel's 32 bits.
_FARTHEST_MOVE = Fraction(64 * MAX_SIDE)


def render(views: Sequence[SourceView], target: Camera) -> Frame:
    """What `target` sees, from one or two views. The nearer camera has the greater weight."""
    if len(views) not in (1, 2):
        raise ValueError(f"rendering takes one or two views, not {len(views)}")
    # Nothing that another view shows can improve on one taken from the very place.
    views = [view for view in views if view[2].position == target.position][:1] or views
    distances = [abs(Fraction(camera.position) - Fraction(target.position)) for *_, camera in views]
    warps = [_warp(depth, camera, target, max(distances)) for _, depth, camera in views]
    second_weight = round(WHOLE * distances[0] / sum(distances)) if len(views) == 2 else 0
    composite = Composite(warps[0], warps[-1], second_weight)
    first, second = views[0][0], views[-1][0]
    planes = (
        composite.paint(one, other, subsampling=min(index, 1), bit_depth=first.bit_depth)
        for index, (one, other) in enumerate(zip(first.planes, second.planes, strict=True))
    )
    dtype = sample_type(first.bit_depth)
    return Frame(tuple(plane.astype(dtype, copy=False) for plane in planes), first.bit_depth)


def render_at(views: Sequence[SourceView], position: Fraction) -> Frame:
    """The view at `position`, where the leftmost of two or more cameras is 0 and the next is 1.

    Outside the row, the outer view alone is used, and the last spacing goes on.
    """
    row = _left_to_right(views)
    index = min(max(floor(position), 0), len(row) - 2)
    left, right = row[index : index + 2]
    share = position - index
    sources = [left] if share <= 0 else [right] if share >= 1 else [left, right]
    return render(sources, camera_between(left[2], right[2], share))


def synthesized_views(views: Sequence[SourceView]) -> list[Frame]:
    """JCT-3V's test views: three between each pair of neighbouring cameras, left to right."""
    return [
        render([left, right], camera_between(left[2], right[2], share))
        for left, right in pairwise(_left_to_right(views))
        for share in _TEST_POSITIONS
    ]


def _left_to_right(views: Sequence[SourceView]) -> list[SourceView]:
    return sorted(views, key=lambda view: rightward_position(view[2]))


def _warp(depth: Frame, camera: Camera, target: Camera, baseline: Fraction) -> NDArray[np.int32]:
    """Warps a view. Parallax over a common `baseline` orders the surfaces of all views."""
    moves = [displacement(camera, target, Fraction(end)) for end in (0, 1)]
    parallaxes = [
        abs(Fraction(camera.focal) * baseline / Fraction(z)) for z in (camera.z_far, camera.z_near)
    ]
    return warp(
        depth.planes[0], _table(moves, depth.bit_depth), _table(parallaxes, depth.bit_depth)
    )


def _table(ends: Sequence[Fraction], bit_depth: int) -> NDArray[np.int32]:
    """A value for each depth, on a line from the farthest one's to the nearest one's."""
    far, near = (round(SAMPLE * min(max(end, -_FARTHEST_MOVE), _FARTHEST_MOVE)) for end in ends)
    top = (1 << bit_depth) - 1
    steps = np.arange(top + 1, dtype=np.int64)
    return (far + ((near - far) * steps + top // 2) // top).astype(np.int32)
