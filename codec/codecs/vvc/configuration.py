"""The decoder configuration record of a container, the `vvcC` box (ISO/IEC 14496-15, 11.2.4)."""

from viewlab.codecs.common.coder import Reader
from viewlab.codecs.vvc.syntax.nal import NalType


def read_configuration(record: bytes) -> tuple[int, list[bytes]]:
    """The size of a unit's length field, and the parameter sets."""
    reader = Reader(record)
    reader.u("the vvcC box", 0, 5)
    length_size, units = reader.u("LengthSizeMinusOne", 0, 2) + 1, []
    if reader.flag("ptl_present_flag", False):
        _skip_format(reader)
    for _ in range(reader.u("num_of_arrays", 0, 8)):
        reader.u("array_completeness", 0, 3)
        is_single = reader.u("NAL_unit_type", 0, 5) in (NalType.OPI, NalType.DCI)
        for _ in range(1 if is_single else reader.u("num_nalus", 0, 16)):
            data = reader.byte_string("nal_unit", b"", reader.u("nal_unit_length", 0, 16))
            units.append(data.rstrip(b"\0"))  # FFmpeg leaves the next start code's zero byte
    return length_size, units


def _skip_format(reader: Reader) -> None:
    """Passes over what the SPS says again."""
    reader.u("ols_idx", 0, 9)
    has_sublayers = reader.u("num_sublayers", 0, 3) > 1
    reader.u("the picture format", 0, 14)
    constraint_bytes = reader.u("num_bytes_constraint_info", 0, 6)
    reader.u("the profile, level and constraints", 0, 16 + 8 * constraint_bytes)
    if has_sublayers:
        levels = reader.u("ptl_sublayer_level_present_flag", 0, 8).bit_count()
        reader.u("sublayer_level_idc", 0, 8 * levels)
    reader.u("general_sub_profile_idc", 0, 32 * reader.u("ptl_num_sub_profiles", 0, 8))
    reader.u("the picture size and rate", 0, 48)
