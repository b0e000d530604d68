"""The VPS extension, up to its VUI (F.7.3.2.1.1 to F.7.3.2.1.3).

A flag that only says whether values differ from their defaults is not kept: writing derives it.
"""

from viewlab.codecs.common.coder import Coder, Fields, check_range, index_bits
from viewlab.codecs.hevc.syntax.buffering import MAX_DPB_SIZE
from viewlab.codecs.hevc.syntax.nal import MAX_SUB_LAYERS
from viewlab.codecs.hevc.syntax.profile import ProfileTierLevel, code_profile_tier_level
from viewlab.codecs.hevc.syntax.vps_layers import (
    Dependency,
    DpbSize,
    OutputLayerSet,
    RepFormat,
    VpsExtension,
    VpsLayer,
)
from viewlab.support.errors import StreamError

_LAYER_ID_BITS = 6
_MAX_LAYER_ID = 62
_MAX_SETS = 1023
_SAMPLE_FORMAT = (
    "chroma_format_idc",
    "separate_colour_plane_flag",
    "bit_depth_luma_minus8",
    "bit_depth_chroma_minus8",
)


def code_vps_extension(
    coder: Coder,
    extension: VpsExtension,
    base: ProfileTierLevel,
    layer_sets: list[list[int]],
    *,
    layer_count: int,
    highest_sub_layer: int,
) -> None:
    """Codes vps_extension for an internal base layer, given the VPS's `layer_sets` from 0 on."""
    fields = Fields(coder, extension)
    first = extension.profile_tier_levels[0]
    code_profile_tier_level(coder, first, highest_sub_layer, inherited=base.general)
    _code_dimensions(coder, extension)
    _code_layers(coder, extension, layer_count)
    bits = fields.u("view_id_len", 4)
    fields.u_list("view_id_val", len(extension.views), bits)
    _code_dependencies(coder, extension.layers)
    added_sets = _code_added_layer_sets(coder, extension)
    _code_sub_layer_limits(coder, extension.layers, highest_sub_layer)
    fields.flag("default_ref_layers_active_flag")
    _code_profiles(coder, extension, highest_sub_layer)
    _code_output_layer_sets(coder, extension, layer_sets + added_sets, len(layer_sets))
    _code_rep_formats(coder, extension)
    fields.flag("max_one_active_ref_layer_flag")
    fields.flag("vps_poc_lsb_aligned_flag")
    for layer in extension.layers[1:]:
        Fields(coder, layer).flag_if(not layer.dependencies, "poc_lsb_not_present_flag")
    for output_set in extension.output_layer_sets:
        _code_dpb_sizes(coder, output_set, extension.layers)
    _code_dependency_types(coder, extension)
    length = len(extension.vps_non_vui_extension_data_byte)
    length = coder.ue("vps_non_vui_extension_length", length, 0, 4096)
    fields.u_list("vps_non_vui_extension_data_byte", length, 8)


def _code_dimensions(coder: Coder, extension: VpsExtension) -> None:
    is_split = Fields(coder, extension).flag("splitting_flag")
    bits = extension.dimension_bits
    kinds = [kind for kind in range(16) if coder.flag("scalability_mask_flag", kind in bits)]
    for kind in kinds[:-1] if is_split else kinds:
        bits[kind] = coder.u("dimension_id_len_minus1", bits.get(kind, 1) - 1, 3) + 1
    if is_split and kinds:
        rest = _LAYER_ID_BITS - sum(bits[kind] for kind in kinds[:-1])
        bits[kinds[-1]] = check_range("the last dimension's length", rest, 1, _LAYER_ID_BITS)


def _code_layers(coder: Coder, extension: VpsExtension, count: int) -> None:
    layers = coder.repeat("layers", extension.layers, count, VpsLayer)
    has_gaps = layers[-1].layer_id_in_nuh != count - 1
    has_ids = coder.flag("vps_nuh_layer_id_present_flag", has_gaps)
    for i, layer in enumerate(layers[1:], 1):
        fields = Fields(coder, layer)
        if has_ids:
            lowest = layers[i - 1].layer_id_in_nuh + 1
            fields.u("layer_id_in_nuh", _LAYER_ID_BITS, lowest, _MAX_LAYER_ID)
        else:
            fields.infer("layer_id_in_nuh", i)
        unsplit = layer.layer_id_in_nuh
        for kind, bits in sorted(extension.dimension_bits.items()):
            if extension.splitting_flag:
                unsplit, value = divmod(unsplit, 1 << bits)
            else:
                value = coder.u("dimension_id", layer.dimension_id.get(kind, 0), bits)
            if value:
                layer.dimension_id[kind] = value


def _code_dependencies(coder: Coder, layers: list[VpsLayer]) -> None:
    for i, layer in enumerate(layers):
        for lower in layers[:i]:
            if coder.flag("direct_dependency_flag", lower.layer_id_in_nuh in layer.dependencies):
                layer.dependencies.setdefault(lower.layer_id_in_nuh, Dependency())


def _code_added_layer_sets(coder: Coder, extension: VpsExtension) -> list[list[int]]:
    """Codes the sets without the base layer, which take the first layers of each other tree."""
    trees: dict[int, list[int]] = {}  # TreePartitionLayerIdList, by the independent layer
    for layer in extension.layers:
        root = min(extension.with_references([layer.layer_id_in_nuh]))
        trees.setdefault(root, []).append(layer.layer_id_in_nuh)
    others = list(trees.values())[1:]
    rows = extension.highest_layer_idx_plus1
    count = coder.ue("num_add_layer_sets", len(rows), 0, _MAX_SETS) if others else 0
    layer_sets = []
    for row in coder.repeat("highest_layer_idx_plus1", rows, count, lambda: [0] * len(others)):
        layer_ids = []
        for j, tree in enumerate(others):
            row[j] = coder.u("highest_layer_idx_plus1", row[j], index_bits(len(tree) + 1))
            layer_ids += tree[: check_range("highest_layer_idx_plus1", row[j], 0, len(tree))]
        layer_sets.append(layer_ids)
    return layer_sets


def _code_sub_layer_limits(coder: Coder, layers: list[VpsLayer], highest: int) -> None:
    # Without the flag, FFmpeg would take each layer to have a single sub-layer.
    is_coded = coder.flag("vps_sub_layers_max_minus1_present_flag", highest > 0)
    for layer in layers:
        if is_coded:
            Fields(coder, layer).u("sub_layers_vps_max_minus1", 3, 0, highest)
        else:
            Fields(coder, layer).infer("sub_layers_vps_max_minus1", highest)
    dependencies = [
        layer.dependencies[lower.layer_id_in_nuh]
        for lower in layers
        for layer in layers
        if lower.layer_id_in_nuh in layer.dependencies
    ]
    is_limited = any(each.max_tid_il_ref_pics_plus1 != MAX_SUB_LAYERS for each in dependencies)
    if coder.flag("max_tid_ref_present_flag", is_limited):
        for dependency in dependencies:
            Fields(coder, dependency).u("max_tid_il_ref_pics_plus1", 3)


def _code_profiles(coder: Coder, extension: VpsExtension, highest_sub_layer: int) -> None:
    count = Fields(coder, extension).ue("vps_num_profile_tier_level_minus1", 0, 63)
    first, *rest = extension.profile_tier_levels
    previous = first.general
    for entry in coder.repeat("profile_tier_levels", rest, max(0, count - 1), ProfileTierLevel):
        is_new = coder.flag("vps_profile_present_flag", entry.general != previous)
        code_profile_tier_level(coder, entry, highest_sub_layer, None if is_new else previous)
        previous = entry.general
    extension.profile_tier_levels = [first, *rest]


def _code_output_layer_sets(
    coder: Coder, extension: VpsExtension, layer_sets: list[list[int]], first_added: int
) -> None:
    output_sets, count = extension.output_layer_sets, len(layer_sets) - 1
    if count:
        count += coder.ue("num_add_olss", len(output_sets) - count, 0, _MAX_SETS)
        Fields(coder, extension).u("default_output_layer_idc", 2)
    coder.repeat("output_layer_sets", output_sets, count, OutputLayerSet)
    for i, output_set in enumerate(output_sets, 1):
        if i < len(layer_sets):
            output_set.layer_set_idx = i
        else:
            name, last = "layer_set_idx_for_ols_minus1", len(layer_sets) - 2
            index = coder.u(name, output_set.layer_set_idx - 1, index_bits(last + 1))
            output_set.layer_set_idx = check_range(name, index, 0, last) + 1
        output_set.layers = layer_sets[output_set.layer_set_idx]
        if not output_set.layers or not all(map(extension.layer, output_set.layers)):
            raise StreamError(f"layer set {output_set.layer_set_idx} holds no or unknown layers")
        _code_output_layers(coder, extension, output_set, is_default=i < first_added)


def _code_output_layers(
    coder: Coder, extension: VpsExtension, output_set: OutputLayerSet, *, is_default: bool
) -> None:
    layers = output_set.layers
    if is_default and extension.default_output_layer_idc < 2:
        outputs = layers[-1:] if extension.default_output_layer_idc else layers
    else:
        outputs = [
            i for i in layers if coder.flag("output_layer_flag", i in output_set.output_layers)
        ]
    needed = extension.with_references(outputs)
    output_set.output_layers = outputs
    output_set.necessary_layers = [i for i in layers if i in needed]
    fields, last = Fields(coder, output_set), extension.vps_num_profile_tier_level_minus1
    count = len(output_set.necessary_layers)
    for index in fields.u_list("profile_tier_level_idx", count, index_bits(last + 1)):
        check_range("profile_tier_level_idx", index, 0, last)
    fields.flag_if(len(outputs) == 1 and len(needed) > 1, "alt_output_layer_flag")


def _code_rep_formats(coder: Coder, extension: VpsExtension) -> None:
    formats, layers = extension.rep_formats, extension.layers
    last = coder.ue("vps_num_rep_formats_minus1", len(formats) - 1, 0, 255)
    for i, rep_format in enumerate(coder.repeat("rep_formats", formats, last + 1, RepFormat)):
        _code_rep_format(coder, rep_format, formats[i - 1] if i else None)
    differs = any(layer.vps_rep_format_idx != min(i, last) for i, layer in enumerate(layers))
    is_coded = last > 0 and coder.flag("rep_format_idx_present_flag", differs)
    for i, layer in enumerate(layers[1:], 1):
        if is_coded:
            Fields(coder, layer).index("vps_rep_format_idx", last + 1)
        else:
            Fields(coder, layer).infer("vps_rep_format_idx", min(i, last))


def _code_rep_format(coder: Coder, rep_format: RepFormat, previous: RepFormat | None) -> None:
    """Codes rep_format. Its ranges are checked when a layer activates it, as an SPS's are."""
    fields = Fields(coder, rep_format)
    fields.u("pic_width_in_luma_samples", 16)
    fields.u("pic_height_in_luma_samples", 16)
    if coder.flag("chroma_and_bit_depth_vps_present_flag", True):
        fields.flag_if(fields.u("chroma_format_idc", 2) == 3, "separate_colour_plane_flag")
        fields.u("bit_depth_luma_minus8", 4)
        fields.u("bit_depth_chroma_minus8", 4)
    elif previous:
        for name in _SAMPLE_FORMAT:
            fields.infer(name, getattr(previous, name))
    else:
        raise StreamError("the first rep_format has no chroma format and bit depth")
    if fields.flag("conformance_window_flag"):
        for side in ("left", "right", "top", "bottom"):
            fields.ue(f"conf_win_{side}_offset")


def _code_dpb_sizes(coder: Coder, output_set: OutputLayerSet, layers: list[VpsLayer]) -> None:
    members = [layer for layer in layers if layer.layer_id_in_nuh in output_set.layers]
    sizes, count = output_set.dpb_sizes, len(output_set.necessary_layers)
    has_flags = Fields(coder, output_set).flag("sub_layer_flag_info_present_flag")
    for j in range(max(layer.sub_layers_vps_max_minus1 for layer in members) + 1):
        if j == 0 or (has_flags and coder.flag("sub_layer_dpb_info_present_flag", j in sizes)):
            fields = Fields(coder, sizes.setdefault(j, DpbSize()))
            fields.ue_list("max_vps_dec_pic_buffering_minus1", count, 0, MAX_DPB_SIZE - 1)
            fields.ue("max_vps_num_reorder_pics", 0, MAX_DPB_SIZE - 1)
            fields.ue("max_vps_latency_increase_plus1")


def _code_dependency_types(coder: Coder, extension: VpsExtension) -> None:
    bits = Fields(coder, extension).ue("direct_dep_type_len_minus2", 0, 30) + 2
    dependencies = [
        dependency
        for layer in extension.layers
        for _, dependency in sorted(layer.dependencies.items())
    ]
    types = {dependency.direct_dependency_type for dependency in dependencies}
    if coder.flag("direct_dependency_all_layers_flag", len(types) == 1):
        common = coder.u("direct_dependency_all_layers_type", min(types, default=0), bits)
        for dependency in dependencies:
            dependency.direct_dependency_type = common
    else:
        for dependency in dependencies:
            Fields(coder, dependency).u("direct_dependency_type", bits)
