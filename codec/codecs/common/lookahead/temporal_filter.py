"""A motion-compensated pre-filter of the source.

Skipped blocks copy a reference into the pictures around it. The best thing to code in the
reference is therefore what those pictures have in common, without its own noise.
"""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from math import isqrt

from viewlab.codecs.common.lookahead.source import Pyramid, SourcePicture, squared_step
from viewlab.codecs.common.planning.gop import PicturePlan
from viewlab.kernels.lookahead.blend import Blend
from viewlab.settings.gop_table import GopTable
from viewlab.video.frame import Frame

_MAX_RADIUS = 8
_MATCH_PERCENT = 150  # the weight of a neighbour that matches perfectly
# The squared errors at which a neighbour's weight falls off, for each unit of quantiser step.
_BLOCK_TOLERANCE = 4
_SAMPLE_TOLERANCE = 10


def filter_temporally(
    pictures: Iterable[SourcePicture], table: GopTable
) -> Iterator[SourcePicture]:
    """Filters pictures in coding order. Each waits for its neighbours or the clip's end."""
    if not table.is_reordered:
        # Low delay must not wait for the future, and mixing in the past alone does not pay.
        yield from pictures
        return
    waiting: deque[SourcePicture] = deque()
    frames: dict[int, Frame] = {}
    for picture in pictures:
        waiting.append(picture)
        frames[picture.plan.index] = picture.frame
        while waiting and frames.keys() >= _neighbours(waiting[0].plan, table):
            done = waiting.popleft()
            yield _filtered(done, frames, table)
            oldest = done.plan.index - table.size - _MAX_RADIUS
            frames = {index: frame for index, frame in frames.items() if index >= oldest}
    for picture in waiting:
        yield _filtered(picture, frames, table)


def _neighbours(plan: PicturePlan, table: GopTable) -> set[int]:
    """The indices of the pictures to blend in. Some may lie past the end of the clip."""
    if not plan.is_referenced or plan.level > 0:
        return set()
    radius = min(table.size - 1, _MAX_RADIUS)
    return set(range(max(plan.index - radius, 0), plan.index + radius + 1)) - {plan.index}


def _filtered(
    picture: SourcePicture, frames: Mapping[int, Frame], table: GopTable
) -> SourcePicture:
    plan, frame = picture.plan, picture.frame
    neighbours = _neighbours(plan, table) & frames.keys()
    if not neighbours:
        return picture
    pyramid = Pyramid(frame, with_chroma=True)
    step = isqrt(256 * squared_step(plan.qp))  # times 256
    blend = Blend(
        pyramid.picture, frame.bit_depth, _BLOCK_TOLERANCE * step, _SAMPLE_TOLERANCE * step
    )
    for index in neighbours:
        motion = pyramid.motion_from(Pyramid(frames[index], with_chroma=True))
        blend.add(motion, _MATCH_PERCENT)
    planes = (
        blended[: plane.shape[0], : plane.shape[1]].astype(plane.dtype)
        for blended, plane in zip(blend.planes(), frame.planes, strict=True)
    )
    return replace(picture, frame=Frame(tuple(planes), frame.bit_depth))
