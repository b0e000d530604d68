"""A picture's slice type and reference lists (clause 8.3.4), by the stereo structure."""

from typing import Literal, NamedTuple

from viewlab.codecs.common.planning.gop_structure import Placement, list_length
from viewlab.settings.schema import Settings

ReferenceLists = tuple[tuple[int, ...], tuple[int, ...]]
InterViewIndices = tuple[int | None, int | None]


class Prediction(NamedTuple):
    slice_type: Literal["I", "P", "B"]
    references: ReferenceLists = ((), ())
    inter_view_indices: InterViewIndices = (None, None)


def plan_prediction(settings: Settings, picture: Placement, *, is_inter_view: bool) -> Prediction:
    table, row = settings.gop, picture.row
    if is_inter_view and (row is None or settings.multiview.structure == "disparity_only"):
        return Prediction("P", inter_view_indices=(0, None))
    if row is None:
        return Prediction("I")
    before = tuple(index for index in reversed(picture.usable) if index < picture.index)
    after = tuple(index for index in picture.usable if index > picture.index)
    length = list_length(table, row)
    list0 = (before + after)[:length]
    if is_inter_view and table.inter_view_list == 1:
        return Prediction("B", (list0, ()), (None, 0))
    # As in HTM, list 1 grows with list 0, by the base view's picture if there is no other.
    list1 = (after + before)[: length + is_inter_view] if table.slice_type == "B" else ()
    if not is_inter_view:
        return Prediction(table.slice_type, (list0, list1))
    has_room = table.slice_type == "B" and len(list1) <= len(list0)
    indices = min(row.inter_view_index, len(list0)), len(list1) if has_room else None
    return Prediction(table.slice_type, (list0, list1), indices)
