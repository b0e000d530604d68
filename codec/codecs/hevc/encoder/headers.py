"""Each layer's parameter sets and slice headers, with one slice for each picture."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from viewlab.codecs.common.picture_hash import PictureHash
from viewlab.codecs.common.planning.gop import PicturePlan
from viewlab.codecs.common.planning.survey import survey_plans
from viewlab.codecs.common.projection_sei import HEVC_MESSAGES, projection_messages
from viewlab.codecs.common.sei import SeiMessage, write_sei
from viewlab.codecs.hevc.encoder.annex_i import (
    camera_pair,
    lookup_tables,
    stream_cameras,
    tool_flags,
)
from viewlab.codecs.hevc.encoder.geometry import picture_geometry
from viewlab.codecs.hevc.encoder.layer_sources import LayerSource
from viewlab.codecs.hevc.encoder.parameter_sets import build_pps, build_sps
from viewlab.codecs.hevc.encoder.reference_sets import RpsKey, rps_key, sets_for_sps
from viewlab.codecs.hevc.syntax.annex_i.layer import AnnexLayer
from viewlab.codecs.hevc.syntax.layered_sets import LayerSets, layer_sets, layered_vps
from viewlab.codecs.hevc.syntax.nal import NalType, NalUnit, to_byte_stream
from viewlab.codecs.hevc.syntax.picture_hash import write_picture_hash
from viewlab.codecs.hevc.syntax.pps import Pps
from viewlab.codecs.hevc.syntax.profile import Profile
from viewlab.codecs.hevc.syntax.references import list_candidates, reference_picture_set
from viewlab.codecs.hevc.syntax.slice_header import SliceHeader, SliceType, write_slice_header
from viewlab.codecs.hevc.syntax.sps import Sps
from viewlab.video.sphere.names import NamedProjection

if TYPE_CHECKING:
    from viewlab.kernels.hevc.search import SliceChoices

_OPEN_CHOICES: "SliceChoices" = {
    "has_luma_sao": True,
    "has_chroma_sao": True,
    "swaps_init_values": False,
    "compensates_illumination": True,
    "spares_first_candidate": False,
    "global_disparity": (0, 0),
}


def nal_type_of(plan: PicturePlan) -> NalType:
    if plan.kind == "leading":
        return NalType.RASL_R if plan.is_sub_layer_reference else NalType.RASL_N
    if plan.kind == "trailing":
        return NalType.TRAIL_R if plan.is_sub_layer_reference else NalType.TRAIL_N
    return NalType.IDR_N_LP if plan.kind == "idr" else NalType.CRA


def anchors_poc(plan: PicturePlan) -> bool:
    return plan.is_irap or (plan.kind == "trailing" and plan.is_sub_layer_reference)


class LayerHeaders:
    """One layer's parameter sets, and the slice headers for its `plans()`."""

    def __init__(
        self,
        layer: LayerSource,
        sets: LayerSets,
        listed: Sequence[RpsKey],
        messages: Sequence[SeiMessage],
    ) -> None:
        """`messages` follow the parameter sets, wherever those are sent."""
        self.layer = layer
        self.sps = sets.sps
        self.pps = sets.pps
        self._parameter_sets = b"".join(map(to_byte_stream, sets.units))
        if messages:
            self._parameter_sets += to_byte_stream(NalUnit(NalType.PREFIX_SEI, write_sei(messages)))
        self._rps_indices = {key: index for index, key in enumerate(listed)}

    def slice_header(
        self, plan: PicturePlan, chosen: "SliceChoices" = _OPEN_CHOICES
    ) -> SliceHeader:
        """A picture's slice header. The search starts from the one with every choice open."""
        has_sao = self.sps.sample_adaptive_offset_enabled_flag
        header = SliceHeader(
            temporal_id=plan.temporal_id,
            slice_pic_parameter_set_id=self.pps.pps_pic_parameter_set_id,
            slice_type=SliceType[plan.slice_type],
            slice_pic_order_cnt_lsb=plan.poc % (1 << self.sps.poc_lsb_bits),
            slice_sao_luma_flag=has_sao and chosen["has_luma_sao"],
            slice_sao_chroma_flag=has_sao and self.sps.has_chroma and chosen["has_chroma_sao"],
            cabac_init_flag=chosen["swaps_init_values"],
            slice_qp_delta=plan.qp - self.pps.init_qp,
            slice_deblocking_filter_disabled_flag=self.pps.pps_deblocking_filter_disabled_flag,
        )
        if plan.kind != "idr":
            self._add_reference_set(header, plan)
        if plan.slice_type != "I":
            self._add_inter_prediction(header, plan)
            if self.layer.view > 0:
                self._arrange_lists(header, plan)
        if self.sps.layer.annex_i:
            self._add_annex_i(header, plan, self.sps.layer.annex_i, chosen)
        if self.pps.slice_segment_header_extension_present_flag:
            geometry = picture_geometry(self.layer, plan.index)
            geometry = replace(geometry, global_disparity=chosen["global_disparity"])
            header.set_geometry(geometry, self.pps)
        return header

    def slice_units(self, plan: PicturePlan, header: SliceHeader, data: bytes) -> bytes:
        """The Annex B bytes of a slice, after the parameter sets if it is a random-access point."""
        layer_id = self.layer.info.layer_id
        rbsp = write_slice_header(header, nal_type_of(plan), self.sps, self.pps) + data
        unit = NalUnit(nal_type_of(plan), rbsp, layer_id, plan.temporal_id)
        # 3D-HEVC sends them once, as HTM does, whose decoder crashes at a second VPS.
        if plan.is_irap and (plan.index == 0 or not self.sps.extension_3d):
            return self._parameter_sets + to_byte_stream(unit)
        return to_byte_stream(unit, starts_access_unit=layer_id == 0)

    def hash_unit(self, plan: PicturePlan, picture_hash: PictureHash) -> bytes:
        rbsp = write_sei([write_picture_hash(picture_hash)])
        layer_id = self.layer.info.layer_id
        return to_byte_stream(NalUnit(NalType.SUFFIX_SEI, rbsp, layer_id, plan.temporal_id))

    def _add_reference_set(self, header: SliceHeader, plan: PicturePlan) -> None:
        # Also for a CRA picture: a 0 would deny its leading pictures the motion of earlier ones.
        header.slice_temporal_mvp_enabled_flag = self.layer.settings.tools.is_on("tmvp")
        key = rps_key(plan)
        if key in self._rps_indices:
            header.short_term_ref_pic_set_sps_flag = True
            header.short_term_ref_pic_set_idx = self._rps_indices[key]
        else:
            header.short_term_ref_pic_set = key.explicit()

    def _add_inter_prediction(self, header: SliceHeader, plan: PicturePlan) -> None:
        list0, list1 = plan.lists
        usual_length = self.pps.num_ref_idx_l0_default_active_minus1 + 1  # of list 1 too
        header.num_ref_idx_active_override_flag = any(
            len(entries) != usual_length for entries in (list0, list1) if entries
        )
        header.num_ref_idx_l0_active_minus1 = len(list0) - 1
        if list1:
            header.num_ref_idx_l1_active_minus1 = len(list1) - 1
        header.mvd_l1_zero_flag = plan.mvd_l1_zero
        if header.slice_temporal_mvp_enabled_flag:
            header.collocated_from_l0_flag = plan.collocated_from_l0
            if plan.collocated_from_l0 and plan.references[0]:
                header.collocated_ref_idx = list0.index(plan.references[0][0])
        header.five_minus_max_num_merge_cand = 5 - self.layer.settings.merge_candidates

    def _add_annex_i(
        self, header: SliceHeader, plan: PicturePlan, annex: AnnexLayer, chosen: "SliceChoices"
    ) -> None:
        views = header.reference_views(self.sps)
        header.in_comp_pred_flag = annex.may_read_other_component(views, plan.temporal_id)
        if self.layer.settings.tools.is_on("illumination") and plan.slice_type != "I":
            header.slice_ic_enabled_flag = chosen["compensates_illumination"]
            header.slice_ic_disabled_merge_zero_idx_flag = chosen["spares_first_candidate"]
        if annex.cameras.cp_in_slice_segment_header_flag:
            header.camera_pairs = [camera_pair(self.layer, plan.index)]

    def _arrange_lists(self, header: SliceHeader, plan: PicturePlan) -> None:
        """Modifies a list only where the default order (clause F.8.3.4) is not the plan's."""
        candidates = list_candidates(reference_picture_set(header, self.sps, plan.poc))
        modifications = []
        for wanted, offered in zip(plan.lists, candidates, strict=True):
            pocs = [entry.poc for entry in offered]
            entries = [pocs.index(plan.poc_of(index)) for index in wanted]
            modifications.append([] if entries == list(range(len(entries))) else entries)
        header.list_entry_l0, header.list_entry_l1 = modifications


class _SetsAlone(NamedTuple):
    sps: Sps
    pps: Pps
    listed: list[RpsKey]  # the reference picture sets of the SPS


def stream_headers(
    layers: Sequence[LayerSource], projection: NamedProjection | None = None
) -> list[LayerHeaders]:
    """Each layer's headers, fitted to its plans to save bytes without changing a sample."""
    drafts = [(layer, _sets_alone(layer)) for layer in layers]
    cameras = None
    if layers[-1].info.is_annex_i:
        cameras, flags, tables = stream_cameras(layers), tool_flags(layers), lookup_tables(layers)
        for layer, alone in drafts:
            alone.sps.sps_extension_present_flag, alone.sps.extension_3d = True, flags
            alone.sps.sps_temporal_mvp_enabled_flag = True  # else HTM infers 1 for the slices' flag
            if layer.is_depth and tables:
                alone.pps.pps_extension_present_flag, alone.pps.extension_3d = True, tables
    vps = layered_vps([(layer.info, alone.sps) for layer, alone in drafts], cameras)
    messages = projection_messages(projection, HEVC_MESSAGES)
    lower: list[LayerSets] = []
    headers = []
    for layer, alone in drafts:
        sets = layer_sets(vps, layer.info, alone.sps, alone.pps, lower, picture_geometry(layer, 0))
        lower.append(sets)
        headers.append(LayerHeaders(layer, sets, alone.listed, messages))
    return headers


def _sets_alone(layer: LayerSource) -> _SetsAlone:
    survey = survey_plans(layer.plans(), anchors_poc)
    uses = Counter(rps_key(plan) for plan in layer.plans() if plan.kind != "idr")
    listed = sets_for_sps(uses, survey.irap_count)
    sps = build_sps(layer.settings, layer.format, survey, list(listed.values()))
    is_out_of_order = layer.view > 0 and layer.settings.multiview.order == "depth_first"
    if layer.info.tools or (layer.info.is_annex_i and is_out_of_order):
        sps.profile_tier_level.general = Profile.unclaimed()
    pps = build_pps(layer.settings, survey, is_dependent=layer.view > 0)
    return _SetsAlone(sps, pps, list(listed))
