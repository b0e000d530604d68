"""Where a user reaches into the coding of a layer: by steering its search, and by a loop filter."""

from viewlab.codecs.common.lookahead.source import SourcePicture
from viewlab.codecs.common.pictures import Planes, shown_part
from viewlab.codecs.common.user_filter.filtering import (
    LoggingDecoder,
    PictureFilter,
    switched_samples,
)
from viewlab.codecs.common.user_filter.syntax import Switches
from viewlab.kernels.common.steering import Steering
from viewlab.settings.plugins.pictures import ToolPicture
from viewlab.settings.plugins.split_model import load_split_model
from viewlab.settings.plugins.tools import chosen_tool
from viewlab.settings.schema import Settings
from viewlab.video.frame import Frame


class EncoderHooks:
    def __init__(self, layer: str, settings: Settings, *, records_decisions: bool) -> None:
        self._layer, self._ctu_size, self._records = layer, settings.ctu_size, records_decisions
        self._filter = chosen_tool(settings.python, "loop_filter")
        self.has_loop_filter = self._filter is not None
        self._model = None
        if name := settings.search.split_model:
            self._model = load_split_model(name).for_search(settings.search.split_threshold)

    def steering(self, source: SourcePicture) -> Steering | None:
        if source.sides is None and not (self._model or self._records):
            return None
        sides = None if source.sides is None else source.sides.tobytes()
        return Steering(sides, self._model, self._records)

    def filtered(
        self, source: SourcePicture, planes: Planes, decoder: LoggingDecoder
    ) -> tuple[Planes, Switches]:
        """A coded picture after the loop filter, in those CTUs where the filter pays."""
        assert self._filter
        plan, frame = source.plan, shown_part(planes, (0, 0), source.frame)
        picture = ToolPicture(self._layer, plan.index, plan.slice_type, plan.qp, self._ctu_size)
        own = PictureFilter(self._filter, picture)
        output = own.output(frame, decoder)
        switches = own.chosen_switches(source.frame, frame, output, plan.lambda_q16)
        return own.switched(planes, output, switches), switches

    def tool_samples(self, frame: Frame, switches: Switches) -> dict[str, int]:
        """The luma samples that the loop filter is on for, if there is one."""
        if not self._filter:
            return {}
        luma = switches[0] if switches else []
        return {"loop_filter": int(switched_samples(luma, frame.planes[0], self._ctu_size).sum())}
