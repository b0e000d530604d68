"""Which views and depth maps are coded, in what order, and at what QPs."""

from itertools import pairwise
from typing import Annotated, Literal

from pydantic import Field, StrictInt, field_validator

from viewlab.settings.section import Section

_Qp = Annotated[StrictInt, Field(ge=0, le=51)]
_QpPairs = tuple[tuple[_Qp, _Qp], ...]


class MultiviewSettings(Section):
    views: int | None = Field(default=1, ge=1, le=16)
    """How many views are coded, from the base view on; all of them when null."""
    structure: Literal["simulcast", "disparity_only", "temporal_or_disparity", "joint"] = "joint"
    """What a dependent view is predicted from: its own past, the base view, either of them, or also
    their average."""
    depth: bool | None = None
    """Whether each view's depth is coded. When null, it is if every coded view has depth, unless
    `multiview.views` is 1."""
    order: Literal["texture_first", "depth_first"] = "texture_first"
    """The order of textures and depth maps: T0 D0 T1 D1 and so on, or T0 D0 D1 T1."""
    dependent_qp_offset: int = Field(default=3, ge=-51, le=51)
    """An offset that is added to the base QP of every view but the first, for texture and depth."""
    depth_qps: _QpPairs = Field(default=((25, 34), (30, 39), (35, 42), (40, 45)), min_length=1)
    """Pairs of `qp` and the base QP of depth. Straight lines join them, and the outer pairs'
    differences hold beyond them."""

    @field_validator("depth_qps")
    @classmethod
    def _check_rising(cls, pairs: _QpPairs) -> _QpPairs:
        if any(low[0] >= high[0] for low, high in pairwise(pairs)):
            raise ValueError("the texture QPs must rise from each pair to the next")
        return pairs
