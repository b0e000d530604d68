from collections.abc import Iterable, Sequence
from typing import TypeAlias, TypedDict, type_check_only

import numpy as np
from numpy.typing import NDArray

from viewlab.kernels.common.block_log import BlockLog
from viewlab.kernels.common.picture import Picture, Reference
from viewlab.kernels.common.sample_log import SampleLog

@type_check_only
class PictureParameters(TypedDict):
    """What the block level needs of the SPS and PPS."""

    disparity_source: int  # the place of its value among the choices of `tools.disparity`
    wraparound_offset: int  # in luma samples: even, and at most the width
    bit_depth_luma: int
    bit_depth_chroma: int
    log2_ctu_size: int
    log2_min_cu_size: int
    log2_min_tu_size: int
    log2_max_tu_size: int
    max_transform_hierarchy_depth_inter: int
    max_transform_hierarchy_depth_intra: int
    amp_enabled_flag: bool
    strong_intra_smoothing_enabled_flag: bool
    pcm_enabled_flag: bool
    pcm_bit_depth_luma: int
    pcm_bit_depth_chroma: int
    log2_min_pcm_size: int
    log2_max_pcm_size: int
    pcm_loop_filter_disabled_flag: bool
    sign_data_hiding_enabled_flag: bool
    constrained_intra_pred_flag: bool
    transform_skip_enabled_flag: bool
    cu_qp_delta_enabled_flag: bool
    log2_quantization_group_size: int
    pps_cb_qp_offset: int
    pps_cr_qp_offset: int
    transquant_bypass_enabled_flag: bool
    entropy_coding_sync_enabled_flag: bool
    loop_filter_across_tiles_enabled_flag: bool
    log2_parallel_merge_level: int

@type_check_only
class SliceParameters(TypedDict):
    """What the block level needs of a slice segment header, with inferred values filled in."""

    slice_segment_address: int
    dependent_slice_segment_flag: bool
    slice_type: int  # 0 B, 1 P, 2 I
    slice_qp: int
    slice_cb_qp_offset: int
    slice_cr_qp_offset: int
    slice_sao_luma_flag: bool
    slice_sao_chroma_flag: bool
    slice_temporal_mvp_enabled_flag: bool
    collocated_from_l0_flag: bool
    collocated_ref_idx: int
    mvd_l1_zero_flag: bool
    cabac_init_flag: bool
    max_num_merge_cand: int
    weighted_prediction: bool  # weighted_pred_flag in a P slice, weighted_bipred_flag in a B slice
    luma_log2_weight_denom: int
    chroma_log2_weight_denom: int
    slice_deblocking_filter_disabled_flag: bool
    slice_beta_offset_div2: int
    slice_tc_offset_div2: int
    slice_loop_filter_across_slices_enabled_flag: bool
    slice_ic_enabled_flag: bool
    slice_ic_disabled_merge_zero_idx_flag: bool
    # In quarter samples, each within 16 bits. The encoder's kernel chooses them.
    global_disparity_x: int
    global_disparity_y: int
    # A sample v of the base view's depth, or of this view's, stands for a vector into the base
    # view of (scale * v + offset) >> 16 quarter samples. Each fits 40 bits.
    base_depth_scale: int
    base_depth_offset: int
    own_depth_scale: int
    own_depth_offset: int

class RowProgress:
    """How many lines of a picture are finished, for the threads that read it."""

    def end(self, *, is_whole: bool) -> None:
        """Lets all readers go on, also after a failure."""

    def wait(self) -> None:
        """Waits for the whole picture. Raises ValueError if it has failed."""

class PictureDecoder:
    """Rebuilds one picture. Damaged data raises ValueError with a phrase for the user."""

    def __init__(
        self, state: PictureState, *, keeps_log: bool = False, keeps_samples: bool = False
    ) -> None: ...
    @property
    def samples(self) -> SampleLog | None: ...
    @property
    def log(self) -> BlockLog | None: ...
    def go_by_rows(self, progress: RowProgress, awaited: Sequence[RowProgress]) -> None:
        """Filters and publishes each CTU row early, and waits for the rows of `awaited` it reads.

        Only for plain HEVC and MV-HEVC, where a block's vectors tell all that it reads.
        """

    def decode_slice_segment(
        self,
        parameters: SliceParameters,
        references: tuple[Sequence[Reference], Sequence[Reference]],
        data: bytes,
    ) -> None:
        """Decodes the `data` after a header, without emulation prevention or entry points."""

    def finish(self) -> None:
        """Checks that no CTU is missing, ends the loop filters and readies it as a reference."""

    def ctu_bits(self) -> NDArray[np.int64]:
        """How far the arithmetic decoder read during each CTU, by row and column."""

    def ctu_filters(self) -> tuple[NDArray[np.uint8]]:
        """Each CTU's luma SAO: 0 for off, 1 for band and 2 for edge offsets."""

_Motion: TypeAlias = tuple[tuple[int, int, int] | None, tuple[int, int, int] | None]
_SubBlocks: TypeAlias = dict[tuple[int, int, int, int], _Motion]

class MotionProbe:
    """A picture that starts all intra. Each question is about one square CU."""

    def __init__(
        self,
        state: PictureState,
        parameters: SliceParameters,
        references: Sequence[Sequence[Reference]],
    ) -> None: ...
    def code(
        self, x: int, y: int, size: int, motion: _Motion, corners: Sequence[tuple[int, int]] = ()
    ) -> None:
        """Enters a CU with this motion. With `corners`, list 0 has affine motion."""

    def is_on(self, name: str) -> bool: ...
    def finish(self) -> None:
        """Stores the motion in the picture, for those that refer to it."""

    def disparity(self, x: int, y: int, size: int) -> tuple[int, int, int]:
        """A CU's derived disparity: x, y and the source, as in `PictureEncoder.disparities`."""

    def merge_candidates(self, x: int, y: int, size: int) -> list[_Motion | _SubBlocks]: ...
    def predictors(
        self, x: int, y: int, size: int, list_index: int, reference: int
    ) -> list[tuple[int, int]]: ...
    def sub_block_candidates(self, x: int, y: int, size: int) -> list[_Motion | _SubBlocks]: ...
    def corner_predictors(
        self, x: int, y: int, size: int, list_index: int, reference: int
    ) -> list[list[tuple[int, int]]]: ...

class PictureState:
    """Everything that is known about a picture while it is being coded or decoded."""

    @property
    def picture(self) -> Picture: ...
    def __init__(
        self,
        picture: Picture,
        parameters: PictureParameters,
        tile_widths: Sequence[int] = (),
        tile_heights: Sequence[int] = (),
        scaling_factors: bytes | None = None,
        *,
        tools: Iterable[str] = (),
    ) -> None:
        """Takes the `tools` beyond HEVC's that are on, and tile sizes in CTUs; none means one tile.

        `scaling_factors` is ScalingFactor (7.4.5) row by row, for sizes 4, 8, 16 and 32, each
        with six matrices (intra Y, Cb, Cr, inter Y, Cb, Cr): 8160 bytes.
        """

    def link_layers(
        self,
        *,
        base_depth: Picture | None = None,
        own_depth: Picture | None = None,
        own_texture: Picture | None = None,
    ) -> None:
        """Takes the finished pictures of this instant that the research tools read.

        `depth_refinement` and `synthesis_prediction` need `base_depth`, disparity from depth needs
        `own_depth`, and `motion_inheritance` needs `own_texture`. A slice raises ValueError if one
        is missing. The base view itself is found in the reference lists.
        """

    def use_annex_i(
        self,
        *,
        is_depth: bool,
        scales_disparities: bool,
        sub_block_size: int,
        views: Sequence[tuple[Picture, Picture | None, tuple[int, int], Sequence[Picture]]],
        depth_values: bytes,
    ) -> None:
        """Makes the picture one of 3D-HEVC, whose tools then follow Annex I.

        Each of the `views` that it may predict from has its picture of this instant, its depth if
        a tool reads that, the line from depth to a vector (as in `SliceParameters`), and the
        pictures that its own picture may refer to. `depth_lookup` needs the rising `depth_values`.
        """

def wedgelet_patterns(size: int) -> NDArray[np.uint8]:
    """The wedgelets of a block size, by index, row and column."""

TOOL_NAMES: tuple[str, ...]
"""The tools that the kernels were built with. A tool's place is its bit in a set of tools."""
