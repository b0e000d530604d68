"""The parameters of a VVC stream that are neither tools nor shared with HEVC."""

from itertools import pairwise
from typing import Annotated

from pydantic import Field, StrictInt, field_validator

from viewlab.settings.section import Section

_Offset = Annotated[StrictInt, Field(ge=-12, le=12)]
_Qp = Annotated[StrictInt, Field(ge=0, le=63)]
_QpPoints = tuple[tuple[_Qp, _Qp], ...]


class VvcSettings(Section):
    beta_offset: int = Field(default=0, ge=-12, le=12)
    """Half of the offset to the deblocking filter's beta, in every picture."""
    intra_tc_offset: int = Field(default=0, ge=-12, le=12)
    """Half of the offset to the deblocking filter's tc, in intra pictures."""
    tc_offsets: tuple[_Offset, ...] = Field(default=(0,), min_length=1, max_length=7)
    """Half of the offset to the deblocking filter's tc in P and B pictures, by temporal layer. The
    last value holds for the higher layers too."""
    chroma_qp_table: _QpPoints = Field(
        default=((17, 17), (22, 23), (34, 35), (42, 39)), min_length=2
    )
    """Pairs of a luma QP and its chroma QP, of which the first are equal. Straight lines join them,
    and the outer pairs' differences hold beyond them."""
    affine_amvr: bool = True
    """With `tools.affine` and `tools.amvr`, affine blocks choose their vectors' resolution too."""
    virtual_boundaries: bool = True
    """Stop the loop filters at the seam between a cubemap's two rows of faces."""

    @field_validator("chroma_qp_table")
    @classmethod
    def _check_points(cls, points: _QpPoints) -> _QpPoints:
        if points[0][0] != points[0][1]:
            raise ValueError("the first pair must be two equal QPs")
        if any(low[0] >= high[0] or low[1] > high[1] for low, high in pairwise(points)):
            raise ValueError("from pair to pair the luma QP must rise, and the chroma QP not fall")
        return points
