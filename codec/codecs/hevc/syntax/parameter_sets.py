"""The parameter sets received so far, and the checks made when a slice activates them (7.4.2.4.2).

An SPS or PPS that needs more than viewlab decodes is refused only once a picture uses it, since
it may be meant for another layer. The fault of a damaged set is raised again at that point.
"""

from dataclasses import asdict, replace
from fractions import Fraction

from viewlab.codecs.common.coder import check_range
from viewlab.codecs.hevc.syntax.layer_activation import (
    decodable_layers,
    refused_profile,
    sps_for_layer,
    why_not_decodable,
)
from viewlab.codecs.hevc.syntax.layers import ActiveLayer, LayerInfo
from viewlab.codecs.hevc.syntax.nal import NalType, NalUnit
from viewlab.codecs.hevc.syntax.pps import MAX_QP, Pps, PpsMultilayerExtension, read_pps
from viewlab.codecs.hevc.syntax.sps import Sps, read_sps
from viewlab.codecs.hevc.syntax.tiles import tile_sizes
from viewlab.codecs.hevc.syntax.vps import Vps, read_vps
from viewlab.support.errors import StreamError

_MAX_BIT_DEPTH = 10
_REFUSED_CHROMA_FORMATS = {2: "4:2:2", 3: "4:4:4"}


class ParameterSets:
    """The parameter sets so far. A set replaces any earlier one of its kind and id."""

    def __init__(self) -> None:
        # The layers that some VPS declares and viewlab decodes, by nuh_layer_id.
        self.layers = {0: LayerInfo()}
        self._vps: dict[int, Vps] = {}
        self._sps: dict[int, Sps] = {}
        self._units: dict[tuple[int, int], NalUnit] = {}  # by type and id
        self._faults: dict[tuple[int, int], str] = {}  # of damaged sets, by type and id
        self._pps: dict[int, Pps] = {}
        self._checked: dict[tuple[int, int], tuple[Sps, Pps]] = {}

    def add(self, unit: NalUnit) -> None:
        """Takes in a VPS, SPS or PPS."""
        # Keeping the same objects makes each picture's comparison of them quick.
        if unit.nuh_layer_id != 0 or unit not in self._units.values():
            self.read(unit)

    def read(self, unit: NalUnit) -> None:
        """Takes in a set even if it is a repeat. A damaged one withdraws that of its id."""
        self._checked.clear()
        vps, sps, pps = Vps(), Sps(), Pps()
        try:
            if unit.nal_unit_type == NalType.VPS:
                self._add_vps(read_vps(unit.rbsp, vps))
            elif unit.nal_unit_type == NalType.SPS:
                sub_layers = {i: each.vps_max_sub_layers_minus1 for i, each in self._vps.items()}
                sps = read_sps(unit.rbsp, unit.nuh_layer_id, sub_layers, sps)
                self._sps[sps.sps_seq_parameter_set_id] = sps
            else:
                read_pps(unit.rbsp, pps)
                self._pps[pps.pps_pic_parameter_set_id] = pps
        except StreamError as fault:
            self._units.pop(key := _key(unit, vps, sps, pps), None)
            self._faults[key] = f"{NalType(key[0]).name} {key[1]} is damaged: {fault}"
            raise
        self._units[key := _key(unit, vps, sps, pps)] = unit
        self._faults.pop(key, None)

    def _add_vps(self, vps: Vps) -> None:
        self._vps[vps.vps_video_parameter_set_id] = vps
        self.layers = {}
        for each in (*self._vps.values(), vps):
            self.layers |= decodable_layers(each)

    def check_whole(self, kind: NalType, set_id: int | None = None) -> None:
        """Raise the fault of that set, or of any of its kind, if the last one sent was damaged."""
        for (own_kind, own_id), fault in self._faults.items():
            if own_kind == kind and set_id in (None, own_id):
                raise StreamError(fault)

    def activate(self, pps_id: int, layer_id: int = 0) -> tuple[Sps, Pps]:
        """The PPS and its SPS as that layer sees it, which are then safe to hand to the kernels."""
        if (pps_id, layer_id) not in self._checked:
            self.check_whole(NalType.PPS, pps_id)
            if (pps := self._pps.get(pps_id)) is None:
                self.check_whole(NalType.PPS)
                raise StreamError(f"PPS {pps_id} is used, but has not been sent")
            self.check_whole(NalType.SPS, pps.pps_seq_parameter_set_id)
            if (sps := self._sps.get(pps.pps_seq_parameter_set_id)) is None:
                self.check_whole(NalType.SPS)
                raise StreamError(
                    f"SPS {pps.pps_seq_parameter_set_id} is used, but has not been sent"
                )
            sps = self._for_layer(sps, pps, layer_id)
            sps.layer.info.check_tools()
            _check_extensions(sps, pps)
            _check_format(sps)
            _check_pps_fits(sps, pps)
            self._checked[pps_id, layer_id] = sps, pps
        return self._checked[pps_id, layer_id]

    def _vps_of(self, sps: Sps) -> Vps | None:
        return self._vps.get(sps.sps_video_parameter_set_id)

    def why_not_decodable(self, layer_id: int) -> str:
        return why_not_decodable(self._newest_vps(), layer_id)

    def refused_profile(self, layer_id: int) -> str | None:
        return refused_profile(self._newest_vps(), layer_id)

    def _newest_vps(self) -> Vps:
        return next(reversed(self._vps.values()), Vps())

    def frame_rate(self, sps: Sps) -> Fraction | None:
        """The frame rate from the VUI, or else from the VPS, which is otherwise not needed."""
        vps = self._vps_of(sps)
        return (sps.vui and sps.vui.fps) or (vps.timing.fps if vps and vps.timing else None)

    def _for_layer(self, sps: Sps, pps: Pps, layer_id: int) -> Sps:
        if sps.nuh_layer_id > layer_id:
            raise StreamError(f"layer {layer_id} uses an SPS of layer {sps.nuh_layer_id}")
        if layer_id == 0:
            return replace(sps, layer=ActiveLayer(LayerInfo(tools=pps.tools)))
        if (vps := self._vps_of(sps)) is None:
            raise StreamError(
                f"VPS {sps.sps_video_parameter_set_id} is used, but has not been sent"
            )
        _check_multilayer_tools(sps, pps)
        return sps_for_layer(sps, vps, layer_id, pps.tools)


def _key(unit: NalUnit, vps: Vps, sps: Sps, pps: Pps) -> tuple[int, int]:
    """The unit's type and id. Of the three sets, the two that it did not fill in have the id 0."""
    ids = vps.vps_video_parameter_set_id, sps.sps_seq_parameter_set_id, pps.pps_pic_parameter_set_id
    return unit.nal_unit_type, max(ids)


def _check_multilayer_tools(sps: Sps, pps: Pps) -> None:
    extension = pps.multilayer_extension or PpsMultilayerExtension()
    if extension.pps_infer_scaling_list_flag or sps.sps_scaling_list_ref_layer_id is not None:
        raise StreamError("scaling lists taken from another layer are not supported")
    if extension.goes_on:
        raise StreamError("resampling and colour mapping between layers are not supported")


def _check_format(sps: Sps) -> None:
    if name := _REFUSED_CHROMA_FORMATS.get(sps.chroma_format_idc):
        raise StreamError(
            f"{name} chroma is not supported (range extensions), only 4:2:0 and 4:0:0"
        )
    if sps.frame_bit_depth > _MAX_BIT_DEPTH:
        raise StreamError(
            f"{sps.frame_bit_depth}-bit video is not supported (range extensions), "
            f"only 8 to {_MAX_BIT_DEPTH} bits"
        )


def _check_extensions(sps: Sps, pps: Pps) -> None:
    if sps.sps_scc_extension_flag or pps.pps_scc_extension_flag:
        raise StreamError("screen content coding is not supported")
    if sps.extension_3d and sps.layer.info.layer_id and not sps.layer.annex_i:
        raise StreamError("the SPS has a 3D extension, but the VPS does not declare 3D-HEVC")
    for extension in (sps.range_extension, pps.range_extension):
        # A range extension that holds only zeros changes nothing.
        for name, value in asdict(extension).items() if extension else ():
            if value:
                raise StreamError(f"the range extensions are not supported: {name} is {value:d}")


def _check_pps_fits(sps: Sps, pps: Pps) -> None:
    check_range("init_qp_minus26", pps.init_qp_minus26, sps.min_qp - 26, MAX_QP - 26)
    cu_depths = sps.log2_diff_max_min_luma_coding_block_size
    check_range("diff_cu_qp_delta_depth", pps.diff_cu_qp_delta_depth, 0, cu_depths)
    merge_level = pps.log2_parallel_merge_level_minus2
    check_range("log2_parallel_merge_level_minus2", merge_level, 0, sps.log2_ctu_size - 2)
    tile_sizes(sps, pps)
