"""The subpictures that an SPS lays out (7.3.2.4, 7.4.3.4)."""

from dataclasses import dataclass, field

from viewlab.codecs.common.coder import Coder, Fields, check_range, index_bits
from viewlab.support.errors import StreamError

# MaxSlicesPerAu of the highest level with limits. A subpicture holds at least one slice.
MAX_SLICES = 1000
MAX_ID_BITS = 16


@dataclass(slots=True)
class CodedSubpicture:
    sps_subpic_ctu_top_left_x: int = 0
    sps_subpic_ctu_top_left_y: int = 0
    sps_subpic_width_minus1: int = 0
    sps_subpic_height_minus1: int = 0
    sps_subpic_treated_as_pic_flag: bool = True
    sps_loop_filter_across_subpic_enabled_flag: bool = False


@dataclass(slots=True)
class SubpictureInfo:
    sps_num_subpics_minus1: int = 0
    sps_independent_subpics_flag: bool = True
    sps_subpic_same_size_flag: bool = False
    subpictures: list[CodedSubpicture] = field(default_factory=list)  # none if there is only one
    sps_subpic_id_len_minus1: int = 0
    sps_subpic_id_mapping_explicitly_signalled_flag: bool = False
    sps_subpic_id_mapping_present_flag: bool = False
    sps_subpic_id: list[int] = field(default_factory=list)


def code_subpicture_info(coder: Coder, info: SubpictureInfo, columns: int, rows: int) -> None:
    """Codes the subpictures of a picture of that many columns and rows of CTUs."""
    fields = Fields(coder, info)
    count = fields.ue("sps_num_subpics_minus1", 0, min(MAX_SLICES, columns * rows) - 1) + 1
    if count > 1:
        fields.flag("sps_independent_subpics_flag")
        fields.flag("sps_subpic_same_size_flag")
        coder.repeat("subpictures", info.subpictures, count, CodedSubpicture)
        for index in range(count):
            _code_subpicture(coder, info, index, columns, rows)
    fewest_bits = max(1, index_bits(count))
    id_bits = fields.ue("sps_subpic_id_len_minus1", fewest_bits - 1, MAX_ID_BITS - 1) + 1
    is_mapped = fields.flag("sps_subpic_id_mapping_explicitly_signalled_flag")
    if fields.flag_if(is_mapped, "sps_subpic_id_mapping_present_flag"):
        fields.u_list("sps_subpic_id", count, id_bits)


def _code_subpicture(
    coder: Coder, info: SubpictureInfo, index: int, columns: int, rows: int
) -> None:
    fields = Fields(coder, info.subpictures[index])
    if info.sps_subpic_same_size_flag and index > 0:
        _infer_from_first(fields, info.subpictures[0], index, columns, rows)
    else:
        left = top = 0
        if index > 0:
            left = fields.index("sps_subpic_ctu_top_left_x", columns)
            top = fields.index("sps_subpic_ctu_top_left_y", rows)
        for name, whole, start in (
            ("sps_subpic_width_minus1", columns, left),
            ("sps_subpic_height_minus1", rows, top),
        ):
            if index < info.sps_num_subpics_minus1:
                fields.u(name, index_bits(whole), 0, whole - start - 1)
            else:
                fields.infer(name, whole - start - 1)
    has_flags = not info.sps_independent_subpics_flag
    fields.flag_if(has_flags, "sps_subpic_treated_as_pic_flag", True)
    fields.flag_if(has_flags, "sps_loop_filter_across_subpic_enabled_flag")


def _infer_from_first(
    fields: Fields, first: CodedSubpicture, index: int, columns: int, rows: int
) -> None:
    width, height = first.sps_subpic_width_minus1 + 1, first.sps_subpic_height_minus1 + 1
    if columns % width or rows % height:
        raise StreamError(f"subpictures of {width}x{height} CTUs do not fill the picture")
    row, column = divmod(index, columns // width)
    check_range("sps_subpic_ctu_top_left_y", row * height, 0, rows - 1)
    fields.infer("sps_subpic_ctu_top_left_x", column * width)
    fields.infer("sps_subpic_ctu_top_left_y", row * height)
    fields.infer("sps_subpic_width_minus1", width - 1)
    fields.infer("sps_subpic_height_minus1", height - 1)
