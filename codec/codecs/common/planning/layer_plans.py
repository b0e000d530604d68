"""A layer's plans in one pass: at a QP or between two, with each lambda nudged by the seed."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from viewlab.codecs.common.planning.gop import PicturePlan, plan_pictures
from viewlab.codecs.common.planning.perturbation import perturbed_lambda
from viewlab.codecs.common.planning.qp_cascade import OperatingPoint, fractional_third_octaves
from viewlab.settings.schema import Settings
from viewlab.video.clip import Clip


class BetweenQps(NamedTuple):
    point: OperatingPoint
    higher: Settings  # the layer's at the next whole QP


def at_whole_qps(settings: Settings, point: OperatingPoint) -> tuple[Settings, Settings]:
    """The settings at the whole QPs below and above a point."""
    lower, higher = (settings.model_copy(update={"qp": int(point.qp) + step}) for step in (0, 1))
    return lower, higher


def layer_plans(
    settings: Settings,
    between_qps: BetweenQps | None,
    clip: Clip,
    *,
    layer_id: int = 0,
    is_dependent: bool = False,
) -> Iterator[PicturePlan]:
    def plans_at(own: Settings) -> Iterator[PicturePlan]:
        for plan in plan_pictures(
            own, clip.frame_count, clip.format.fps, is_dependent=is_dependent
        ):
            nudged = perturbed_lambda(plan.lambda_q16, own.seed, layer_id, plan.index)
            yield replace(plan, lambda_q16=nudged)

    if between_qps is None:
        return plans_at(settings)
    point, higher = between_qps
    scale = fractional_third_octaves(point.lambda_shift)
    pairs = zip(plans_at(settings), plans_at(higher), strict=True)
    chosen = (high if point.rounds_up(low.index) else low for low, high in pairs)
    return (replace(plan, lambda_q16=round(plan.lambda_q16 * scale)) for plan in chosen)
