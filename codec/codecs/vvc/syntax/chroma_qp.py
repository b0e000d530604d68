"""The mapping from luma QP to chroma QP, a line through the points that an SPS gives (7.4.3.4)."""

from dataclasses import dataclass, field
from itertools import pairwise

from viewlab.codecs.common.coder import Coder, Fields, check_range
from viewlab.codecs.vvc.syntax.elements import MAX_QP

_MAX_STEP = 127  # above the span of QPs at any bit depth


@dataclass(slots=True)
class QpStep:
    sps_delta_qp_in_val_minus1: int = 0
    sps_delta_qp_diff_val: int = 1


@dataclass(slots=True)
class ChromaQpMapping:
    """The default leaves each QP as it is."""

    sps_qp_table_start_minus26: int = 0
    steps: list[QpStep] = field(default_factory=lambda: [QpStep()])

    def points(self) -> list[tuple[int, int]]:
        """qpInVal and qpOutVal."""
        luma = chroma = self.sps_qp_table_start_minus26 + 26
        points = [(luma, chroma)]
        for step in self.steps:
            luma += step.sps_delta_qp_in_val_minus1 + 1
            chroma += step.sps_delta_qp_in_val_minus1 ^ step.sps_delta_qp_diff_val
            points.append((luma, chroma))
        return points

    def table(self, qp_bd_offset: int) -> list[int]:
        """ChromaQpTable, for the QPs from -qp_bd_offset to 63."""
        points = self.points()
        table = list(range(-qp_bd_offset, points[0][0] + 1))
        for (luma, chroma), (next_luma, next_chroma) in pairwise(points):
            run, rise = next_luma - luma, next_chroma - chroma
            table += [chroma + (rise * step + run // 2) // run for step in range(1, run + 1)]
        luma, chroma = points[-1]
        return table + [min(chroma + step, MAX_QP) for step in range(1, MAX_QP - luma + 1)]


def code_chroma_qp_mapping(coder: Coder, mapping: ChromaQpMapping, qp_bd_offset: int) -> None:
    start = Fields(coder, mapping).se("sps_qp_table_start_minus26", -26 - qp_bd_offset, 36)
    last = coder.ue("sps_num_points_in_qp_table_minus1", len(mapping.steps) - 1, 0, 36 - start)
    for step in coder.repeat("the chroma QP table", mapping.steps, last + 1, QpStep):
        fields = Fields(coder, step)
        fields.ue("sps_delta_qp_in_val_minus1", 0, _MAX_STEP)
        fields.ue("sps_delta_qp_diff_val", 0, _MAX_STEP)
    highest = max(mapping.points()[-1])
    check_range("the last point of a chroma QP table", highest, -qp_bd_offset, MAX_QP)
