"""The picture parameter set (7.3.2.3). Ranges that depend on the SPS are checked on activation."""

from dataclasses import dataclass, field

from viewlab.codecs.common.coder import Coder, Fields, RawBits, read_rbsp, write_rbsp
from viewlab.codecs.hevc.syntax.annex_i.depth_lookup import Pps3dExtension, code_pps_3d_extension
from viewlab.codecs.hevc.syntax.extension import SIGNATURE, Extension, code_extension
from viewlab.codecs.hevc.syntax.research_tools import ResearchTools
from viewlab.codecs.hevc.syntax.scaling_lists import ScalingListData, code_scaling_list_data
from viewlab.codecs.hevc.syntax.sps import MAX_HEIGHT, MAX_SPS_ID, MAX_WIDTH

MAX_PPS_ID = 63
MAX_REF_IDX = 14
MAX_QP = 51
MAX_CHROMA_QP_OFFSET = 12
DEBLOCKING_OFFSET_RANGE = (-6, 6)

# Those of level 6.2 (Table A.8).
_MAX_TILE_COLUMNS = 20
_MAX_TILE_ROWS = 22
_SMALLEST_CTU = 16
_NO_TOOLS = ResearchTools()


@dataclass(slots=True)
class ChromaQpOffsets:
    cb_qp_offset_list: int = 0
    cr_qp_offset_list: int = 0


@dataclass(slots=True)
class PpsRangeExtension:
    log2_max_transform_skip_block_size_minus2: int = 0
    cross_component_prediction_enabled_flag: bool = False
    chroma_qp_offset_list_enabled_flag: bool = False
    diff_cu_chroma_qp_offset_depth: int = 0
    chroma_qp_offsets: list[ChromaQpOffsets] = field(default_factory=list)
    log2_sao_offset_scale_luma: int = 0
    log2_sao_offset_scale_chroma: int = 0


@dataclass(slots=True)
class PpsMultilayerExtension:
    """The multilayer extension, up to the first element of scalable coding (F.7.3.2.3.4)."""

    poc_reset_info_present_flag: bool = False
    pps_infer_scaling_list_flag: bool = False
    pps_scaling_list_ref_layer_id: int = 0
    num_ref_loc_offsets: int = 0
    colour_mapping_enabled_flag: bool = False

    @property
    def goes_on(self) -> bool:
        """Whether elements of scalable coding follow."""
        return self.num_ref_loc_offsets > 0 or self.colour_mapping_enabled_flag


@dataclass(slots=True)
class Pps:
    """A picture parameter set. By default: one tile at QP 26, with deblocking alone on."""

    pps_pic_parameter_set_id: int = 0
    pps_seq_parameter_set_id: int = 0
    dependent_slice_segments_enabled_flag: bool = False
    output_flag_present_flag: bool = False
    num_extra_slice_header_bits: int = 0
    sign_data_hiding_enabled_flag: bool = False
    cabac_init_present_flag: bool = False
    num_ref_idx_l0_default_active_minus1: int = 0
    num_ref_idx_l1_default_active_minus1: int = 0
    init_qp_minus26: int = 0
    constrained_intra_pred_flag: bool = False
    transform_skip_enabled_flag: bool = False
    cu_qp_delta_enabled_flag: bool = False
    diff_cu_qp_delta_depth: int = 0
    pps_cb_qp_offset: int = 0
    pps_cr_qp_offset: int = 0
    pps_slice_chroma_qp_offsets_present_flag: bool = False
    weighted_pred_flag: bool = False
    weighted_bipred_flag: bool = False
    transquant_bypass_enabled_flag: bool = False
    tiles_enabled_flag: bool = False
    entropy_coding_sync_enabled_flag: bool = False
    num_tile_columns_minus1: int = 0
    num_tile_rows_minus1: int = 0
    uniform_spacing_flag: bool = True
    column_width_minus1: list[int] = field(default_factory=list)
    row_height_minus1: list[int] = field(default_factory=list)
    loop_filter_across_tiles_enabled_flag: bool = True
    pps_loop_filter_across_slices_enabled_flag: bool = False
    deblocking_filter_control_present_flag: bool = False
    deblocking_filter_override_enabled_flag: bool = False
    pps_deblocking_filter_disabled_flag: bool = False
    pps_beta_offset_div2: int = 0
    pps_tc_offset_div2: int = 0
    scaling_list_data: ScalingListData | None = None
    lists_modification_present_flag: bool = False
    log2_parallel_merge_level_minus2: int = 0
    slice_segment_header_extension_present_flag: bool = False
    pps_extension_present_flag: bool = False
    range_extension: PpsRangeExtension | None = None
    multilayer_extension: PpsMultilayerExtension | None = None
    extension_3d: Pps3dExtension | None = None
    pps_scc_extension_flag: bool = False
    pps_extension_4bits: int = 0
    viewlab_extension: Extension | None = None
    extension_data: RawBits = field(default_factory=RawBits)  # the rest, unparsed

    @property
    def tools(self) -> ResearchTools:
        return self.viewlab_extension.tools if self.viewlab_extension else _NO_TOOLS

    @property
    def init_qp(self) -> int:
        return self.init_qp_minus26 + 26


def read_pps(rbsp: bytes, blank: Pps | None = None) -> Pps:
    """After an error, `blank` holds what could be read."""
    return read_rbsp(code_pps, blank or Pps(), rbsp)


def write_pps(pps: Pps) -> bytes:
    return write_rbsp(code_pps, pps)


def code_pps(coder: Coder, pps: Pps) -> None:
    fields = Fields(coder, pps)
    fields.ue("pps_pic_parameter_set_id", 0, MAX_PPS_ID)
    fields.ue("pps_seq_parameter_set_id", 0, MAX_SPS_ID)
    fields.flag("dependent_slice_segments_enabled_flag")
    fields.flag("output_flag_present_flag")
    fields.u("num_extra_slice_header_bits", 3)
    fields.flag("sign_data_hiding_enabled_flag")
    fields.flag("cabac_init_present_flag")
    fields.ue("num_ref_idx_l0_default_active_minus1", 0, MAX_REF_IDX)
    fields.ue("num_ref_idx_l1_default_active_minus1", 0, MAX_REF_IDX)
    _code_block_tools(fields)
    fields.flag("tiles_enabled_flag")
    fields.flag("entropy_coding_sync_enabled_flag")
    if pps.tiles_enabled_flag:
        _code_tiles(fields)
    fields.flag("pps_loop_filter_across_slices_enabled_flag")
    _code_deblocking(fields)
    pps.scaling_list_data = coder.optional(
        "pps_scaling_list_data_present_flag", pps.scaling_list_data, ScalingListData
    )
    if pps.scaling_list_data:
        code_scaling_list_data(coder, pps.scaling_list_data)
    fields.flag("lists_modification_present_flag")
    fields.ue("log2_parallel_merge_level_minus2", 0, 4)
    fields.flag("slice_segment_header_extension_present_flag")
    if fields.flag("pps_extension_present_flag"):
        _code_extensions(coder, pps)


def _code_block_tools(fields: Fields) -> None:
    fields.se("init_qp_minus26", -(26 + 6 * 8), MAX_QP - 26)
    fields.flag("constrained_intra_pred_flag")
    fields.flag("transform_skip_enabled_flag")
    fields.ue_if(fields.flag("cu_qp_delta_enabled_flag"), "diff_cu_qp_delta_depth", 0, 3)
    fields.se("pps_cb_qp_offset", -MAX_CHROMA_QP_OFFSET, MAX_CHROMA_QP_OFFSET)
    fields.se("pps_cr_qp_offset", -MAX_CHROMA_QP_OFFSET, MAX_CHROMA_QP_OFFSET)
    fields.flag("pps_slice_chroma_qp_offsets_present_flag")
    fields.flag("weighted_pred_flag")
    fields.flag("weighted_bipred_flag")
    fields.flag("transquant_bypass_enabled_flag")


def _code_tiles(fields: Fields) -> None:
    columns_minus1 = fields.ue("num_tile_columns_minus1", 0, _MAX_TILE_COLUMNS - 1)
    rows_minus1 = fields.ue("num_tile_rows_minus1", 0, _MAX_TILE_ROWS - 1)
    if not fields.flag("uniform_spacing_flag"):
        fields.ue_list("column_width_minus1", columns_minus1, 0, MAX_WIDTH // _SMALLEST_CTU - 1)
        fields.ue_list("row_height_minus1", rows_minus1, 0, MAX_HEIGHT // _SMALLEST_CTU - 1)
    fields.flag("loop_filter_across_tiles_enabled_flag")


def _code_deblocking(fields: Fields) -> None:
    has_control = fields.flag("deblocking_filter_control_present_flag")
    fields.flag_if(has_control, "deblocking_filter_override_enabled_flag")
    is_disabled = fields.flag_if(has_control, "pps_deblocking_filter_disabled_flag")
    for name in ("pps_beta_offset_div2", "pps_tc_offset_div2"):
        fields.se_if(has_control and not is_disabled, name, *DEBLOCKING_OFFSET_RANGE)


def _code_extensions(coder: Coder, pps: Pps) -> None:
    fields = Fields(coder, pps)
    pps.range_extension = coder.optional(
        "pps_range_extension_flag", pps.range_extension, PpsRangeExtension
    )
    pps.multilayer_extension = coder.optional(
        "pps_multilayer_extension_flag", pps.multilayer_extension, PpsMultilayerExtension
    )
    pps.extension_3d = coder.optional("pps_3d_extension_flag", pps.extension_3d, Pps3dExtension)
    fields.flag("pps_scc_extension_flag")
    fields.u("pps_extension_4bits", 4)
    if pps.range_extension:
        _code_range_extension(coder, pps.range_extension, pps.transform_skip_enabled_flag)
    if pps.multilayer_extension:
        _code_multilayer_extension(Fields(coder, pps.multilayer_extension))
    if pps.extension_3d and not (pps.multilayer_extension and pps.multilayer_extension.goes_on):
        code_pps_3d_extension(coder, pps.extension_3d)
    if pps.pps_extension_4bits == SIGNATURE and not pps.multilayer_extension:
        pps.viewlab_extension = pps.viewlab_extension or Extension()
        code_extension(coder, pps.viewlab_extension)
    pps.extension_data = coder.extension_data("pps_extension_data_flag", pps.extension_data)


def _code_multilayer_extension(fields: Fields) -> None:
    fields.flag("poc_reset_info_present_flag")
    if fields.flag("pps_infer_scaling_list_flag"):
        fields.u("pps_scaling_list_ref_layer_id", 6)
    if fields.ue("num_ref_loc_offsets", 0, 62) == 0:
        fields.flag("colour_mapping_enabled_flag")


def _code_range_extension(
    coder: Coder, extension: PpsRangeExtension, has_transform_skip: bool
) -> None:
    fields = Fields(coder, extension)
    if has_transform_skip:
        fields.ue("log2_max_transform_skip_block_size_minus2", 0, 3)
    fields.flag("cross_component_prediction_enabled_flag")
    if fields.flag("chroma_qp_offset_list_enabled_flag"):
        fields.ue("diff_cu_chroma_qp_offset_depth", 0, 3)
        offsets = extension.chroma_qp_offsets
        count = coder.ue("chroma_qp_offset_list_len_minus1", len(offsets) - 1, 0, 5) + 1
        for entry in coder.repeat("chroma_qp_offsets", offsets, count, ChromaQpOffsets):
            for name in ("cb_qp_offset_list", "cr_qp_offset_list"):
                Fields(coder, entry).se(name, -MAX_CHROMA_QP_OFFSET, MAX_CHROMA_QP_OFFSET)
    fields.ue("log2_sao_offset_scale_luma", 0, 6)
    fields.ue("log2_sao_offset_scale_chroma", 0, 6)
