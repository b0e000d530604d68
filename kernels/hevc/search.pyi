from collections.abc import Mapping, Sequence
from typing import TypedDict, type_check_only

import numpy as np
from numpy.typing import NDArray

from viewlab.kernels.common.phases import SearchPlanes
from viewlab.kernels.common.picture import Picture, Reference
from viewlab.kernels.common.steering import Steering
from viewlab.kernels.hevc.coding import PictureState, SliceParameters
from viewlab.kernels.synthesis.error_model import RenderedError

@type_check_only
class SliceChoices(TypedDict):
    has_luma_sao: bool
    has_chroma_sao: bool
    swaps_init_values: bool  # cabac_init_flag
    compensates_illumination: bool  # slice_ic_enabled_flag
    spares_first_candidate: bool  # slice_ic_disabled_merge_zero_idx_flag
    global_disparity: tuple[int, int]  # in quarter samples

class Workspace:
    """One thread's scratch memory."""

class PictureEncoder:
    """Codes a picture: `search_row` for each row, in order on any threads; `filter`; `write`."""

    def __init__(
        self,
        state: PictureState,
        parameters: SliceParameters,
        references: Sequence[Sequence[Reference]],
        search_planes: Sequence[Sequence[SearchPlanes]],
        source: Picture,
        *,
        lambda_q16: int,
        effort: Mapping[str, int],
        rdoq: bool,
        keeps_views_apart: bool = False,
        qp_offsets: bytes | None = None,
        weights: bytes | None = None,
        wanted_tools: Sequence[str] = (),
        rendering: RenderedError | None = None,
        steering: Steering | None = None,
    ) -> None:
        """Sets up the search. `qp_offsets` has a signed byte for each quantisation group.

        `weights` has a uint16 for each 8x8 block: how much its distortion counts, in 256ths.
        Without them a block's weight follows its QP offset.

        With `keeps_views_apart`, no block averages a temporal and an inter-view prediction.

        `wanted_tools` are the block-level tools that the settings ask for. A stream of 3D-HEVC may
        enable more.

        A depth map of 3D-HEVC with a `rendering` is judged by the views around it. Its `weights`
        then say how much error in those its own stands for, in 4096ths.
        """

    def search_row(self, row: int, workspace: Workspace) -> None: ...
    def filter(self) -> None:
        """Runs the loop filters, and readies the picture as a reference."""

    def write(self) -> tuple[bytes, SliceChoices]:
        """The slice data, and what the search has chosen for the slice header."""

    def tool_samples(self, width: int, height: int) -> dict[str, int]:
        """By block-level tool, the luma samples that used it within the shown size."""

    def predicted_samples(self, width: int, height: int) -> dict[str, int]:
        """The luma samples that are `intra`, `temporal`, `inter_view`, or `averaged` from both."""

    def disparities(self) -> NDArray[np.int16] | None:
        """The derived vector of each 8x8 block, or None if no tool used one.

        The last axis holds x and y in quarter samples, and the source: 0 none (a zero vector),
        1 left, 2 above, 3 and 4 the first and second reference picture, 5 DDV, 6 the signalled
        global vector, 7 the view's own depth, 8 a skipped neighbour.
        """
