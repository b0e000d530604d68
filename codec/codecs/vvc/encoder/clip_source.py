"""The one layer of a VVC stream: its format, the tools that act on it, its plans and its frames."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import chain

from viewlab.codecs.common.codec import EncoderInput, coded_format
from viewlab.codecs.common.lookahead.source import SourcePicture
from viewlab.codecs.common.lookahead.stages import (
    in_coding_order,
    looked_ahead,
    settings_for_lookahead,
)
from viewlab.codecs.common.planning.gop import PicturePlan
from viewlab.codecs.common.planning.layer_plans import BetweenQps, at_whole_qps, layer_plans
from viewlab.codecs.common.planning.qp_cascade import OperatingPoint
from viewlab.settings.schema import Settings
from viewlab.settings.tools import tools_in
from viewlab.video.layer_names import BASE_LAYER

_CHROMA_TOOLS = ("dual_tree", "cclm", "joint_cbcr", "ccalf")
# 2^(0.25 / 3), by which VTM raises lambda for dependent quantisation.
_TRELLIS_LAMBDA = Fraction("1.0594630943592953")


class ClipSource:
    """What one pass codes. `point` takes the place of the settings' QP."""

    def __init__(
        self, source: EncoderInput, settings: Settings, point: OperatingPoint | None = None
    ) -> None:
        self.origin = source.sequence.origin
        self.clip = source.sequence.views[0].texture
        self.format = coded_format(self.clip.format, settings)
        self.unpadded_width = self.format.width - 2 * source.side_padding
        self.projection, self.seam_row = source.projection, source.seam_row
        self.records_decisions = source.records_decisions
        if not self.format.has_chroma:
            tools = settings.tools.model_copy(update=dict.fromkeys(_CHROMA_TOOLS, False))
            settings = settings.model_copy(update={"tools": tools})
        self.settings = settings_for_lookahead(settings)
        self._between_qps = None
        if point:
            self.settings, higher = at_whole_qps(self.settings, point)
            self._between_qps = BetweenQps(point, higher)
        self.counted_tools = [
            tool.name for tool in tools_in("vvc") if tool.block_level and self.is_on(tool.name)
        ]

    def is_on(self, tool: str) -> bool:
        return self.settings.tools.is_on(tool)

    def plans(self) -> Iterator[PicturePlan]:
        scale = _TRELLIS_LAMBDA if self.is_on("dependent_quantisation") else 1
        for plan in _keeping_only_used(layer_plans(self.settings, self._between_qps, self.clip)):
            yield replace(plan, lambda_q16=round(plan.lambda_q16 * scale))

    def pictures(self, span: range) -> Iterator[SourcePicture]:
        """The pictures of those display indices, in coding order and after the lookahead."""
        plans = (plan for plan in self.plans() if plan.index in span)
        frames = (frame.at_bit_depth(self.format.bit_depth) for frame in self.clip.read(span))
        pictures = in_coding_order(plans, enumerate(frames, span.start))
        return looked_ahead(pictures, self.settings, BASE_LAYER, self.format)


def _keeping_only_used(plans: Iterable[PicturePlan]) -> Iterator[PicturePlan]:
    """Drops each picture after its last use, since every slice header pays to keep it."""
    window: deque[PicturePlan] = deque()

    def take_first() -> PicturePlan:
        used = {index for plan in window for index in chain(*plan.references)}
        first = window.popleft()
        return replace(
            first,
            kept=tuple(index for index in first.kept if index in used),
            usable=tuple(index for index in first.usable if index in used),
        )

    for plan in plans:
        while window and set(window[0].kept).isdisjoint(plan.kept):
            yield take_first()
        window.append(plan)
    while window:
        yield take_first()
