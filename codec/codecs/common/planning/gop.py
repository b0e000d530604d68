"""Plans each picture of a clip: its type, QP, lambda and references."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

from viewlab.codecs.common.planning.gop_structure import Placement, place_pictures
from viewlab.codecs.common.planning.qp_cascade import qp_cascade
from viewlab.codecs.common.planning.reference_lists import (
    InterViewIndices,
    ReferenceLists,
    plan_prediction,
)
from viewlab.settings.schema import Settings

PictureKind = Literal["idr", "cra", "leading", "trailing"]


@dataclass(frozen=True)
class PicturePlan:
    """What is settled about a picture before it is coded. Pictures go by their display index."""

    index: int
    poc: int  # starts again at each IDR picture
    kind: PictureKind
    slice_type: Literal["I", "P", "B"]
    temporal_id: int
    level: int  # depth in the GOP's hierarchy, 0 at the top
    qp: int
    lambda_q16: int  # the price of a bit in 8-bit squared error, times 65536
    kept: tuple[int, ...]  # the reference picture set, in display order
    usable: tuple[int, ...]  # those of `kept` that the set marks as used by this picture
    references: ReferenceLists  # the active entries of lists 0 and 1, from the picture's own layer
    inter_view_indices: InterViewIndices  # where the base view's picture joins each list
    is_referenced: bool  # it is in the `references` of a later picture
    is_sub_layer_reference: bool  # a later picture of its own temporal sub-layer may use it
    collocated_from_l0: bool  # the collocated picture is the first of that list of `references`

    @property
    def is_irap(self) -> bool:
        return self.kind in ("idr", "cra")

    def poc_of(self, index: int) -> int:
        """The POC of one of its references."""
        return self.poc + index - self.index

    @property
    def lists(self) -> tuple[list[int], list[int]]:
        """Both reference lists in full. The picture's own index stands for the base view's."""
        list0, list1 = map(list, self.references)
        for entries, position in zip((list0, list1), self.inter_view_indices, strict=True):
            if position is not None:
                entries.insert(position, self.index)
        return list0, list1

    @property
    def mvd_l1_zero(self) -> bool:
        list0, list1 = self.lists
        return bool(list1) and list0 == list1


def plan_pictures(
    settings: Settings, frame_count: int, fps: Fraction, *, is_dependent: bool = False
) -> Iterator[PicturePlan]:
    """The plans in coding order. Each waits only until its picture leaves the reference set."""
    plans = _plans_without_hindsight(settings, frame_count, fps, is_dependent)
    window: deque[PicturePlan] = deque()
    for plan in plans:
        while window and window[0].index not in plan.kept:
            yield _with_hindsight(window.popleft(), window)
        window.append(plan)
    while window:
        yield _with_hindsight(window.popleft(), window)


def _plans_without_hindsight(
    settings: Settings, frame_count: int, fps: Fraction, is_dependent: bool
) -> Iterator[PicturePlan]:
    """The pictures' plans, each made as if no later picture referred to it."""
    is_inter_view = is_dependent and settings.multiview.structure != "simulcast"
    cascade = qp_cascade(settings, is_dependent=is_inter_view)
    qps: dict[int, int] = {}
    for picture in place_pictures(settings, frame_count, fps):
        row = picture.row
        step = cascade[row.position if row else None]
        prediction = plan_prediction(settings, picture, is_inter_view=is_inter_view)
        list0, list1 = prediction.references
        yield PicturePlan(
            index=picture.index,
            poc=picture.index - (picture.irap if settings.refresh == "idr" else 0),
            kind=_kind_of(picture, settings),
            slice_type=prediction.slice_type,
            temporal_id=picture.temporal_id,
            level=step.level,
            qp=step.qp,
            lambda_q16=step.lambda_q16,
            kept=picture.kept,
            usable=picture.usable,
            references=prediction.references,
            inter_view_indices=prediction.inter_view_indices,
            is_referenced=False,
            is_sub_layer_reference=False,
            # As in HM, the neighbour with the higher QP: it is lower in the hierarchy, so its
            # motion spans less time.
            collocated_from_l0=not list1 or qps[list0[0]] > qps[list1[0]],
        )
        qps = {index: qps[index] for index in picture.kept} | {picture.index: step.qp}


def _kind_of(picture: Placement, settings: Settings) -> PictureKind:
    if picture.row is not None:
        return "leading" if picture.index < picture.irap else "trailing"
    return "idr" if picture.index == 0 else settings.refresh


def _with_hindsight(plan: PicturePlan, later: Iterable[PicturePlan]) -> PicturePlan:
    users = [other for other in later if plan.index in other.usable]
    return replace(
        plan,
        is_referenced=any(plan.index in active for user in users for active in user.references),
        is_sub_layer_reference=any(user.temporal_id == plan.temporal_id for user in users),
    )
