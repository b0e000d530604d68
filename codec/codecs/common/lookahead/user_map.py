"""Gives each picture the QP offsets of a map that the user wrote in Python."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from viewlab.codecs.common.lookahead.source import SourcePicture, group_size
from viewlab.settings.plugins.loading import UserTool
from viewlab.settings.plugins.tools import MappedPicture, ctu_offsets
from viewlab.settings.schema import Settings


def map_qps(
    pictures: Iterable[SourcePicture], tool: UserTool, settings: Settings, layer: str
) -> Iterator[SourcePicture]:
    """Gives each quantisation group the QP offset that the user's map gives its CTU."""
    ctu, group = settings.ctu_size, group_size(settings)
    for picture in pictures:
        plan, frame = picture.plan, picture.frame
        shape = -(-frame.height // ctu), -(-frame.width // ctu)
        mapped = MappedPicture(layer, plan.index, plan.slice_type, plan.qp, ctu, shape)
        offsets = ctu_offsets(tool, frame, mapped).repeat(ctu // group, 0).repeat(ctu // group, 1)
        rows, columns = -(-frame.height // group), -(-frame.width // group)
        yield replace(picture, qp_offsets=offsets[:rows, :columns])
