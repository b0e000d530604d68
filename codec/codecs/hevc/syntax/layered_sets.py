"""Builds the parameter sets of a layered stream from those that each layer would have alone."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, fields, replace

from viewlab.codecs.common.coder import RawBits
from viewlab.codecs.hevc.syntax.annex_i.cameras import Vps3dExtension
from viewlab.codecs.hevc.syntax.buffering import SubLayerOrdering
from viewlab.codecs.hevc.syntax.extension import SIGNATURE, Extension, Geometry
from viewlab.codecs.hevc.syntax.layer_activation import layer_ordering, sps_for_layer
from viewlab.codecs.hevc.syntax.layers import LayerInfo
from viewlab.codecs.hevc.syntax.nal import NalType, NalUnit
from viewlab.codecs.hevc.syntax.pps import Pps, write_pps
from viewlab.codecs.hevc.syntax.profile import Profile, ProfileIdc, ProfileTierLevel
from viewlab.codecs.hevc.syntax.sps import Sps, write_sps
from viewlab.codecs.hevc.syntax.vps import Vps, write_vps
from viewlab.codecs.hevc.syntax.vps_layers import (
    AUX_DEPTH,
    Dependency,
    DpbSize,
    OutputLayerSet,
    RepFormat,
    Scalability,
    VpsExtension,
    VpsLayer,
)

# The first 9 of the 44 constraint flags: at most 8-bit 4:2:0 (G.11.1.1).
_MULTIVIEW_MAIN_CONSTRAINTS = 0b111110001 << 35
_NO_THIRD_EXTENSION = RawBits(0, 1)  # vps_extension3_flag


@dataclass(frozen=True, slots=True)
class LayerSets:
    """The sets that a layer's slices are coded with, and the units that must precede them.

    The base layer's units include the VPS. A set that a lower layer has sent is left out.
    """

    sps: Sps
    pps: Pps
    units: tuple[NalUnit, ...]


def layered_vps(
    layers: Sequence[tuple[LayerInfo, Sps]], cameras: Vps3dExtension | None = None
) -> Vps:
    """The VPS of layers in coding order, each with an SPS for its format, level and buffer.

    With `cameras`, they are layers of 3D-HEVC.
    """
    base = layers[0][1]
    highest_sub_layer = max(sps.sps_max_sub_layers_minus1 for _, sps in layers)
    vps = Vps(
        vps_max_sub_layers_minus1=highest_sub_layer,
        vps_temporal_id_nesting_flag=all(sps.sps_temporal_id_nesting_flag for _, sps in layers),
        profile_tier_level=base.profile_tier_level,
        sub_layer_ordering=base.sub_layer_ordering[-1:],
        extension_3d=cameras,
    )
    ids = {info.name: info.layer_id for info, _ in layers}
    extension = VpsExtension(
        max_one_active_ref_layer_flag=all(len(info.references) < 2 for info, _ in layers)
    )
    for info, sps in layers:
        if (rep_format := _rep_format(sps)) not in extension.rep_formats:
            extension.rep_formats.append(rep_format)
        dimensions = {
            Scalability.DEPTH_3D: int(info.is_depth and info.is_annex_i),
            Scalability.MULTIVIEW: info.view,
            Scalability.AUXILIARY: AUX_DEPTH * (info.is_depth and not info.is_annex_i),
        }
        needed = sorted(ids[name] for name in (*info.references, *info.other_components))
        extension.layers.append(
            VpsLayer(
                info.layer_id,
                {kind: value for kind, value in dimensions.items() if value},
                {layer_id: Dependency() for layer_id in needed},
                highest_sub_layer,
                extension.rep_formats.index(rep_format),
            )
        )
    extension.view_id_val = extension.views
    orderings = [sps.sub_layer_ordering[-1] for _, sps in layers]
    return _with_layers(vps, extension, [_layer_profile(*layer) for layer in layers], orderings)


def reduced_vps(vps: Vps, layer_ids: Collection[int], format_count: int = 1) -> Vps:
    """A VPS that declares only `layer_ids`, which must include all that they refer to.

    The VPS VUI and HRD parameters are left out, since they describe the whole stream. At least
    `format_count` formats stay, for an SPS that picks its own.
    """
    old = vps.extension
    if old is None or all(layer.layer_id_in_nuh in layer_ids for layer in old.layers):
        return vps
    layers = [
        # 3D-HEVC may declare a dependency that none of its tools uses.
        replace(
            layer, dependencies={i: of for i, of in layer.dependencies.items() if i in layer_ids}
        )
        for layer in old.layers
        if layer.layer_id_in_nuh in layer_ids
    ]
    format_count = max(format_count, *(layer.vps_rep_format_idx + 1 for layer in layers))
    extension = replace(
        old,
        layers=layers,
        rep_formats=old.rep_formats[:format_count],
        view_id_val=list({layer.view: old.view_id(layer) for layer in layers}.values()),
    )
    declared = [vps.profile_tier_level, *old.profile_tier_levels]
    profile_of = {
        layer_id: declared[index]
        for each in old.output_layer_sets
        for layer_id, index in zip(each.necessary_layers, each.profile_tier_level_idx, strict=True)
    }
    unclaimed = ProfileTierLevel(Profile.unclaimed())
    profiles = [profile_of.get(layer.layer_id_in_nuh, unclaimed) for layer in layers]
    orderings = [layer_ordering(old, layer.layer_id_in_nuh) for layer in layers]
    return _with_layers(vps, extension, profiles, orderings)


def _with_layers(
    vps: Vps,
    extension: VpsExtension,
    profiles: list[ProfileTierLevel],
    orderings: list[SubLayerOrdering],
) -> Vps:
    """Declares the extension's layers as one layer set, all of which is output."""
    plain = Vps(
        vps_video_parameter_set_id=vps.vps_video_parameter_set_id,
        vps_max_sub_layers_minus1=vps.vps_max_sub_layers_minus1,
        vps_temporal_id_nesting_flag=vps.vps_temporal_id_nesting_flag,
        profile_tier_level=vps.profile_tier_level,
        vps_sub_layer_ordering_info_present_flag=vps.vps_sub_layer_ordering_info_present_flag,
        sub_layer_ordering=vps.sub_layer_ordering,
        timing=vps.timing,
    )
    ids = [layer.layer_id_in_nuh for layer in extension.layers]
    if len(ids) == 1:
        return plain
    profiles = [
        ProfileTierLevel(vps.profile_tier_level.general, profiles[0].general_level_idc),
        *profiles[1:],
    ]
    distinct = [profile for i, profile in enumerate(profiles) if profile not in profiles[:i]]
    size = DpbSize(
        [ordering.max_dec_pic_buffering_minus1 for ordering in orderings],
        max(ordering.max_num_reorder_pics for ordering in orderings),
    )
    output_set = OutputLayerSet(
        layers=ids,
        output_layers=ids,
        necessary_layers=ids,
        profile_tier_level_idx=[distinct.index(profile) + 1 for profile in profiles],
        # Without the flags, FFmpeg would expect a size for every sub-layer.
        sub_layer_flag_info_present_flag=vps.vps_max_sub_layers_minus1 > 0,
        dpb_sizes={0: size},
    )
    dimensions = sorted(item for layer in extension.layers for item in layer.dimension_id.items())
    dimension_bits = {kind: value.bit_length() for kind, value in dimensions}
    if vps.extension_3d or extension.is_3d:
        # The kind of scalability tells 3D-HEVC where research tools leave no profile to claim.
        dimension_bits = {Scalability.DEPTH_3D: 1} | dimension_bits
        plain.extension_3d, plain.extension_data = vps.extension_3d, _NO_THIRD_EXTENSION
    return replace(
        plain,
        vps_max_layers_minus1=len(ids) - 1,
        vps_max_layer_id=ids[-1],
        vps_num_layer_sets_minus1=1,
        layer_id_included_flags=[sum(1 << (ids[-1] - layer_id) for layer_id in ids)],
        vps_extension_flag=True,
        extension=replace(
            extension,
            profile_tier_levels=distinct,
            vps_num_profile_tier_level_minus1=len(distinct),
            splitting_flag=False,
            dimension_bits=dimension_bits,
            view_id_len=max(extension.view_id_val).bit_length(),
            highest_layer_idx_plus1=[],
            default_output_layer_idc=0,
            output_layer_sets=[output_set],
        ),
    )


def _rep_format(sps: Sps) -> RepFormat:
    return RepFormat(**{field.name: getattr(sps, field.name) for field in fields(RepFormat)})


def _layer_profile(info: LayerInfo, sps: Sps) -> ProfileTierLevel:
    if info.layer_id == 0:
        return sps.profile_tier_level
    fits_no_level = sps.profile_tier_level.general == Profile.unclaimed()
    has_other_format = sps.bit_depth > 8 or not sps.has_chroma or info.is_depth
    if info.is_annex_i:
        has_other_format = sps.has_chroma == info.is_depth
    if info.tools or fits_no_level or has_other_format:
        profile = Profile.unclaimed()
    elif info.is_annex_i:
        profile = Profile.of(ProfileIdc.MAIN_3D)
        profile.constraint_flags = _MULTIVIEW_MAIN_CONSTRAINTS
    else:
        profile = Profile.of(ProfileIdc.MULTIVIEW_MAIN)
        profile.constraint_flags = _MULTIVIEW_MAIN_CONSTRAINTS
    return ProfileTierLevel(profile, sps.profile_tier_level.general_level_idc)


def layer_sets(
    vps: Vps,
    info: LayerInfo,
    sps: Sps,
    pps: Pps,
    lower: Sequence[LayerSets] = (),
    geometry: Geometry | None = None,
) -> LayerSets:
    """Turns the sets that a layer would have alone into its own, in the fewest bytes.

    `lower` holds the results for the layers before it. `geometry` is that of most of its
    pictures, which then spend one bit on it.
    """
    info.check_tools()
    pps = _extended(pps, Extension(info.tools, geometry or Geometry()))
    if info.layer_id == 0:
        payloads = {
            NalType.VPS: write_vps(vps),
            NalType.SPS: write_sps(sps),
            NalType.PPS: write_pps(pps),
        }
        return LayerSets(sps, pps, tuple(NalUnit(*item) for item in payloads.items()))
    # A layer may use the sets of the base layer and of those that it refers to (F.7.4.2.4.2).
    donors = [lower[0], *(each for each in lower if each.sps.layer.info.name in info.references)]
    units = []
    if shared_sps := next((each.sps for each in donors if _can_serve(each.sps, sps)), None):
        sps = shared_sps
    else:
        sps_id = max(each.sps.sps_seq_parameter_set_id for each in lower) + 1
        sps = replace(
            _own_form(vps, info, sps), nuh_layer_id=info.layer_id, sps_seq_parameter_set_id=sps_id
        )
        units.append(NalUnit(NalType.SPS, write_sps(sps), info.layer_id))
    pps = replace(pps, pps_seq_parameter_set_id=sps.sps_seq_parameter_set_id)
    if alike := [
        each.pps for each in donors if replace(each.pps, pps_pic_parameter_set_id=0) == pps
    ]:
        pps = alike[0]
    else:
        pps = replace(pps, pps_pic_parameter_set_id=_pps_id(vps, info))
        units.append(NalUnit(NalType.PPS, write_pps(pps), info.layer_id))
    return LayerSets(sps_for_layer(sps, vps, info.layer_id, info.tools), pps, tuple(units))


def _can_serve(sent: Sps, wanted: Sps) -> bool:
    """Whether a sent SPS can serve. The VPS overrides only the base layer's format."""
    is_overridden = sent.nuh_layer_id == 0 and not sent.extension_3d  # HTM never does that
    has_format = is_overridden or _rep_format(sent) == _rep_format(wanted)
    return has_format and _short(sent) == _short(wanted)


def _own_form(vps: Vps, info: LayerInfo, sps: Sps) -> Sps:
    """The SPS to send: short only in a stereo pair, as FFmpeg would stop at it elsewhere."""
    if vps.vps_max_layers_minus1 == 1 and info.references:
        return replace(_short(sps), sps_max_sub_layers_minus1=vps.vps_max_sub_layers_minus1)
    return replace(sps, profile_tier_level=_layer_profile(info, sps), vui=None)


def _extended(pps: Pps, extension: Extension) -> Pps:
    if not (extension.tools or extension.has_geometry):
        return pps
    return replace(
        pps,
        slice_segment_header_extension_present_flag=extension.has_geometry,
        pps_extension_present_flag=True,
        pps_extension_4bits=SIGNATURE,
        viewlab_extension=extension,
    )


def _short(sps: Sps) -> Sps:
    """The SPS without its id, and without all that the VPS or the base layer tells."""
    blank = Sps()
    told = [field.name for field in fields(RepFormat)] + [
        "layer",
        "nuh_layer_id",
        "sps_seq_parameter_set_id",
        "sps_max_sub_layers_minus1",
        "sps_temporal_id_nesting_flag",
        "profile_tier_level",
        "sps_sub_layer_ordering_info_present_flag",
        "sub_layer_ordering",
        "vui",
    ]
    return replace(sps, is_short=True, **{name: getattr(blank, name) for name in told})


def _pps_id(vps: Vps, info: LayerInfo) -> int:
    """A layer's PPS id. Texture gets the shortest codes, the same with or without depth."""
    view_count = len(vps.extension.views) if vps.extension else 1
    return info.view + view_count * info.is_depth
