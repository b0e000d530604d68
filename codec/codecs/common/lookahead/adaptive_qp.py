"""Sets each block's QP by how much of the following pictures is predicted from it.

An error that n blocks suffer weighs n times as much, so its block deserves 1/n of lambda: a QP
lower by 3 log2(n). The weight acts on each 8x8 block, and the QP on each quantisation group.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from math import isqrt

import numpy as np
from numpy.typing import NDArray

from viewlab.codecs.common.lookahead.source import (
    UNIT_WEIGHT,
    Pyramid,
    SourcePicture,
    bounded_weights,
    group_means,
    group_size,
    squared_step,
)
from viewlab.codecs.common.padding import BLOCK_SIZE
from viewlab.codecs.common.planning.gop import PicturePlan
from viewlab.codecs.common.planning.qp_cascade import (
    fractional_third_octaves,
    picture_qp,
    third_octaves,
)
from viewlab.kernels.lookahead.dependence import ONE, Dependence
from viewlab.settings.plugins.tools import MAX_QP_OFFSET
from viewlab.settings.schema import Settings

_GOPS_AHEAD = 2
_TOLERANCE = Fraction(1, 6)  # the residual that goes uncoded, in squared steps
_TRUST = Fraction(3, 4)  # how far a picture's mean QP moves from the cascade's to the measured one
_MAX_DECREASE = 18
# The importance from which 3 log2(importance) rounds to 1, 2, 3 and so on.
_THRESHOLDS = [isqrt(round(ONE**2 * third_octaves(2 * step + 1))) for step in range(_MAX_DECREASE)]
_MIN_CHROMA_OFFSET = -12
_OFFSET_WEIGHTS = np.array(
    [round(UNIT_WEIGHT * third_octaves(-step)) for step in range(-MAX_QP_OFFSET, MAX_QP_OFFSET + 1)]
)


@dataclass(frozen=True)
class _Analysed:
    source: SourcePicture
    references: tuple[int, ...]  # the first picture of each list, without repeats
    dependence: Dependence | None


def settings_for_adaptive_qp(settings: Settings) -> Settings:
    update = {"qp_group_size": group_size(settings)}
    if not settings.gop.is_reordered and settings.intra_period != 1:
        # Pictures' QPs are then measured, on luma alone. Chroma is copied further than that.
        update["cb_qp_offset"] = max(settings.cb_qp_offset - 1, _MIN_CHROMA_OFFSET)
        update["cr_qp_offset"] = max(settings.cr_qp_offset - 1, _MIN_CHROMA_OFFSET)
    return settings.model_copy(update=update)


def adapt_qp(pictures: Iterable[SourcePicture], settings: Settings) -> Iterator[SourcePicture]:
    """Gives each picture, in coding order, its weights, and adds to its QP offsets."""
    window: deque[_Analysed] = deque()
    for picture in _analyse(pictures):
        window.append(picture)
        if len(window) > _GOPS_AHEAD * settings.gop.size:
            yield _adapt_first(window, settings)
            window.popleft()
    while window:
        yield _adapt_first(window, settings)
        window.popleft()


def _analyse(pictures: Iterable[SourcePicture]) -> Iterator[_Analysed]:
    pyramids: dict[int, Pyramid] = {}
    for picture in pictures:
        plan, pyramid = picture.plan, Pyramid(picture.frame, with_chroma=False)
        pyramids = {index: pyramids[index] for index in plan.kept} | {plan.index: pyramid}
        references = tuple(dict.fromkeys(entries[0] for entries in plan.references if entries))
        motions = [pyramid.motion_from(pyramids[index]) for index in references]
        tolerance = round(_TOLERANCE * squared_step(plan.qp))
        yield _Analysed(picture, references, Dependence(motions, tolerance) if motions else None)


def _adapt_first(window: deque[_Analysed], settings: Settings) -> SourcePicture:
    source = window[0].source
    plan = source.plan
    if plan.is_irap and not plan.is_referenced:
        return source
    importance = _importance_of_first(window)
    side = group_size(settings) // BLOCK_SIZE
    decreases = np.searchsorted(_THRESHOLDS, group_means(importance, side), side="right")
    mean = Fraction(int(decreases.sum()), decreases.size)
    offsets = round(mean) - decreases
    weights = importance * UNIT_WEIGHT // round(ONE * fractional_third_octaves(mean))
    if source.qp_offsets is not None:
        given = np.clip(source.qp_offsets.reshape(offsets.shape), -MAX_QP_OFFSET, MAX_QP_OFFSET)
        offsets += given
        factors = _OFFSET_WEIGHTS[given + MAX_QP_OFFSET].repeat(side, 0).repeat(side, 1)
        weights = weights * factors[: weights.shape[0], : weights.shape[1]] // UNIT_WEIGHT
    if not settings.gop.is_reordered:
        plan = _with_measured_qp(plan, settings, mean)
    return replace(
        source,
        plan=plan,
        qp_offsets=offsets.astype(np.int8),
        weights=bounded_weights(weights),
    )


def _with_measured_qp(plan: PicturePlan, settings: Settings, decrease: Fraction) -> PicturePlan:
    """The plan with its QP moved to its measured importance, which low delay guesses poorly."""
    measured = max(picture_qp(settings, row) for row in settings.gop.pictures) - decrease
    qp = max(round(plan.qp + _TRUST * (measured - plan.qp)), 0)
    return replace(plan, qp=qp, lambda_q16=round(plan.lambda_q16 * third_octaves(qp - plan.qp)))


def _importance_of_first(window: deque[_Analysed]) -> NDArray[np.int64]:
    """The importance of the first picture's blocks, passed back from its descendants."""
    first = window[0].source
    shape = [-(-side // BLOCK_SIZE) for side in first.frame.planes[0].shape]
    importance = {first.plan.index: np.full(shape, ONE, np.int64)}
    for picture in window:
        if importance.keys() & picture.references:
            importance[picture.source.plan.index] = np.full(shape, ONE, np.int64)
    for picture in reversed(window):
        for position, index in enumerate(picture.references):
            if picture.dependence and index in importance:
                own = importance[picture.source.plan.index]
                picture.dependence.propagate(own, position, importance[index])
    return importance[first.plan.index]
