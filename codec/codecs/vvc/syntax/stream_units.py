"""The small units that describe a stream or an access unit: DCI, OPI and the delimiter (7.3.2)."""

from dataclasses import dataclass, field

from viewlab.codecs.common.coder import Coder, Fields, RawBits
from viewlab.codecs.vvc.syntax.elements import code_extension
from viewlab.codecs.vvc.syntax.nal import MAX_SUB_LAYERS
from viewlab.codecs.vvc.syntax.profile import ProfileTierLevel, code_profile_tier_level


@dataclass(slots=True)
class DecodingCapability:
    dci_reserved_zero_4bits: int = 0
    profiles: list[ProfileTierLevel] = field(default_factory=lambda: [ProfileTierLevel()])
    extension_data: RawBits | None = None


@dataclass(slots=True)
class OperatingPointInfo:
    opi_ols_info_present_flag: bool = False
    opi_htid_info_present_flag: bool = False
    opi_ols_idx: int = 0
    opi_htid_plus1: int = 0
    extension_data: RawBits | None = None

    @property
    def highest_temporal_id(self) -> int:
        """An opi_htid_plus1 of 0 says that each picture is a random-access point."""
        return (self.opi_htid_plus1 or MAX_SUB_LAYERS) - 1


@dataclass(slots=True)
class Delimiter:
    aud_irap_or_gdr_flag: bool = False
    aud_pic_type: int = 2  # any type of slice


def code_decoding_capability(coder: Coder, dci: DecodingCapability) -> None:
    Fields(coder, dci).u("dci_reserved_zero_4bits", 4)
    count = coder.u("dci_num_ptls_minus1", len(dci.profiles) - 1, 4) + 1
    for profile in coder.repeat("profiles", dci.profiles, count, ProfileTierLevel):
        code_profile_tier_level(coder, profile, 0)
    dci.extension_data = code_extension(coder, "dci", dci.extension_data)


def code_operating_point(coder: Coder, opi: OperatingPointInfo) -> None:
    fields = Fields(coder, opi)
    fields.flag("opi_ols_info_present_flag")
    fields.flag("opi_htid_info_present_flag")
    if opi.opi_ols_info_present_flag:
        fields.ue("opi_ols_idx")
    if opi.opi_htid_info_present_flag:
        fields.u("opi_htid_plus1", 3)
    opi.extension_data = code_extension(coder, "opi", opi.extension_data)


def code_delimiter(coder: Coder, delimiter: Delimiter) -> None:
    fields = Fields(coder, delimiter)
    fields.flag("aud_irap_or_gdr_flag")
    fields.u("aud_pic_type", 3)
