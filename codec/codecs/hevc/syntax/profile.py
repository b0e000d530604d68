"""Profile, tier and level (7.3.3)."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import Self

from viewlab.codecs.common.coder import Coder, Fields


class ProfileIdc(IntEnum):
    MAIN = 1
    MAIN_10 = 2
    FORMAT_RANGE_EXTENSIONS = 4
    MULTIVIEW_MAIN = 6
    MAIN_3D = 8


@dataclass(slots=True)
class Profile:
    """The elements that the standard prefixes with general_ or sub_layer_."""

    profile_space: int = 0
    tier_flag: bool = False
    profile_idc: int = ProfileIdc.MAIN
    profile_compatibility_flags: int = 0x6000_0000  # flag j is bit 31 - j: Main and Main 10
    progressive_source_flag: bool = True
    interlaced_source_flag: bool = False
    non_packed_constraint_flag: bool = False
    frame_only_constraint_flag: bool = True
    constraint_flags: int = 0  # the 44 bits whose meaning depends on the profile

    @classmethod
    def of(cls, profile_idc: int) -> Self:
        flags = 1 << (31 - profile_idc)
        if profile_idc == ProfileIdc.MAIN:
            flags |= 1 << (31 - ProfileIdc.MAIN_10)
        return cls(profile_idc=profile_idc, profile_compatibility_flags=flags)

    @classmethod
    def unclaimed(cls) -> Self:
        """The profile of a layer that conforms to none."""
        return cls(profile_idc=0, profile_compatibility_flags=0)


@dataclass(slots=True)
class SubLayerProfileLevel:
    profile: Profile | None = None
    sub_layer_level_present_flag: bool = False
    sub_layer_level_idc: int = 0


@dataclass(slots=True)
class ProfileTierLevel:
    general: Profile = field(default_factory=Profile)
    general_level_idc: int = 186  # 30 times the level
    # By temporal id. A sub-layer that is left out states nothing of its own.
    sub_layers: dict[int, SubLayerProfileLevel] = field(default_factory=dict)


def code_profile_tier_level(
    coder: Coder,
    ptl: ProfileTierLevel,
    max_sub_layers_minus1: int,
    inherited: Profile | None = None,
) -> None:
    """Codes profile_tier_level. `inherited` is in force where profilePresentFlag is 0."""
    if inherited:
        Fields(coder, ptl).infer("general", inherited)
    else:
        _code_profile(coder, ptl.general)
    Fields(coder, ptl).u("general_level_idc", 8)
    for temporal_id in range(max_sub_layers_minus1):
        layer = ptl.sub_layers.get(temporal_id, SubLayerProfileLevel())
        layer.profile = coder.optional("sub_layer_profile_present_flag", layer.profile, Profile)
        if Fields(coder, layer).flag("sub_layer_level_present_flag") or layer.profile:
            ptl.sub_layers[temporal_id] = layer
    if max_sub_layers_minus1:
        coder.u("reserved_zero_2bits", 0, 2 * (8 - max_sub_layers_minus1))
    for temporal_id in range(max_sub_layers_minus1):
        layer = ptl.sub_layers.get(temporal_id, SubLayerProfileLevel())
        if layer.profile:
            _code_profile(coder, layer.profile)
        if layer.sub_layer_level_present_flag:
            Fields(coder, layer).u("sub_layer_level_idc", 8)


def _code_profile(coder: Coder, profile: Profile) -> None:
    fields = Fields(coder, profile)
    fields.u("profile_space", 2)
    fields.flag("tier_flag")
    fields.u("profile_idc", 5)
    fields.u("profile_compatibility_flags", 32)
    fields.flag("progressive_source_flag")
    fields.flag("interlaced_source_flag")
    fields.flag("non_packed_constraint_flag")
    fields.flag("frame_only_constraint_flag")
    fields.u("constraint_flags", 44)
