"""The deblocking filter's controls, in a PPS, picture header or slice header, and its LADF."""

from dataclasses import dataclass, field
from itertools import accumulate

from viewlab.codecs.common.coder import Coder, Fields
from viewlab.codecs.vvc.syntax.elements import MAX_QP, Affixed

_MAX_OFFSET = 12
# The standard bounds this by the bit depth, but VTM writes its 10-bit defaults at 8 bits too.
# An interval above every sample does no harm.
_MAX_LADF_THRESHOLD = (1 << 16) - 3


@dataclass(slots=True)
class Deblocking:
    """The elements that begin with pps_, ph_ or sh_."""

    deblocking_filter_disabled_flag: bool = False
    luma_beta_offset_div2: int = 0
    luma_tc_offset_div2: int = 0
    cb_beta_offset_div2: int = 0
    cb_tc_offset_div2: int = 0
    cr_beta_offset_div2: int = 0
    cr_tc_offset_div2: int = 0


@dataclass(slots=True)
class LadfInterval:
    sps_ladf_qp_offset: int = 0
    sps_ladf_delta_threshold_minus1: int = 0


@dataclass(slots=True)
class Ladf:
    """Luma-adaptive deblocking. `intervals` are those above the lowest."""

    sps_ladf_lowest_interval_qp_offset: int = 0
    intervals: list[LadfInterval] = field(default_factory=lambda: [LadfInterval()])

    @property
    def lower_bounds(self) -> list[int]:
        """SpsLadfIntervalLowerBound of each interval, with the lowest's 0."""
        widths = (each.sps_ladf_delta_threshold_minus1 + 1 for each in self.intervals)
        return list(accumulate(widths, initial=0))

    @property
    def qp_offsets(self) -> list[int]:
        """The offset of each interval, with the lowest's."""
        above = (each.sps_ladf_qp_offset for each in self.intervals)
        return [self.sps_ladf_lowest_interval_qp_offset, *above]


def code_deblocking_offsets(
    coder: Coder, prefix: str, deblocking: Deblocking, *, has_chroma_offsets: bool
) -> None:
    fields = Fields(Affixed(coder, f"{prefix}_"), deblocking)
    beta = fields.se("luma_beta_offset_div2", -_MAX_OFFSET, _MAX_OFFSET)
    tc = fields.se("luma_tc_offset_div2", -_MAX_OFFSET, _MAX_OFFSET)
    fields.se_if(has_chroma_offsets, "cb_beta_offset_div2", -_MAX_OFFSET, _MAX_OFFSET, beta)
    fields.se_if(has_chroma_offsets, "cb_tc_offset_div2", -_MAX_OFFSET, _MAX_OFFSET, tc)
    fields.se_if(has_chroma_offsets, "cr_beta_offset_div2", -_MAX_OFFSET, _MAX_OFFSET, beta)
    fields.se_if(has_chroma_offsets, "cr_tc_offset_div2", -_MAX_OFFSET, _MAX_OFFSET, tc)


def code_ladf(coder: Coder, ladf: Ladf) -> None:
    count = coder.u("sps_num_ladf_intervals_minus2", len(ladf.intervals) - 1, 2) + 1
    Fields(coder, ladf).se("sps_ladf_lowest_interval_qp_offset", -MAX_QP, MAX_QP)
    for interval in coder.repeat("the LADF intervals", ladf.intervals, count, LadfInterval):
        fields = Fields(coder, interval)
        fields.se("sps_ladf_qp_offset", -MAX_QP, MAX_QP)
        fields.ue("sps_ladf_delta_threshold_minus1", 0, _MAX_LADF_THRESHOLD)
