"""A stream's parameter sets and slice headers. A picture is one slice, which holds its header."""

from collections import Counter
from collections.abc import Sequence

from viewlab.codecs.common.picture_hash import PictureHash
from viewlab.codecs.common.planning.gop import PicturePlan
from viewlab.codecs.common.planning.survey import survey_plans
from viewlab.codecs.common.projection_sei import VVC_MESSAGES, projection_messages
from viewlab.codecs.common.sei import write_sei
from viewlab.codecs.vvc.encoder.clip_source import ClipSource
from viewlab.codecs.vvc.encoder.parameter_sets import build_pps, build_sps, qp_subdivision
from viewlab.codecs.vvc.encoder.reference_lists import list_pair, list_struct, pairs_for_sps
from viewlab.codecs.vvc.syntax.aps import Aps, ApsType, write_aps
from viewlab.codecs.vvc.syntax.deblocking import Deblocking
from viewlab.codecs.vvc.syntax.layout import PictureLayout
from viewlab.codecs.vvc.syntax.lmcs import LmcsData
from viewlab.codecs.vvc.syntax.nal import NalType, NalUnit, to_byte_stream
from viewlab.codecs.vvc.syntax.picture_hash import write_picture_hash
from viewlab.codecs.vvc.syntax.picture_header import PictureHeader
from viewlab.codecs.vvc.syntax.pps import write_pps
from viewlab.codecs.vvc.syntax.slice_header import SliceHeader, SliceType, write_slice_header
from viewlab.codecs.vvc.syntax.sps_coding import write_sps
from viewlab.support.errors import named_errors

_NAL_TYPES = {
    "idr": NalType.IDR_N_LP,
    "cra": NalType.CRA,
    "leading": NalType.RASL,
    "trailing": NalType.TRAIL,
}


class StreamHeaders:
    """The headers for a source's `plans()`, fitted to them to save bytes."""

    def __init__(self, source: ClipSource) -> None:
        self.source = source
        survey = survey_plans(source.plans(), anchors_poc=lambda plan: plan.kind != "leading")
        pairs = Counter(list_pair(plan) for plan in source.plans() if plan.kind != "idr")
        self._listed = pairs_for_sps(pairs, survey.irap_count)
        tc_offsets = Counter(map(self._tc_offset, source.plans()))
        filters = [self._deblocking(offset) for offset, _ in tc_offsets.most_common()]
        with named_errors(source.origin):
            sps = build_sps(source, survey, self._listed)
            self.layout = PictureLayout(sps, build_pps(source, sps, survey, filters))
        self._opening_units = [
            NalUnit(NalType.SPS, write_sps(sps)),
            NalUnit(NalType.PPS, write_pps(self.layout.pps)),
        ]
        if messages := projection_messages(source.projection, VVC_MESSAGES):
            self._opening_units.append(NalUnit(NalType.PREFIX_SEI, write_sei(messages)))

    def slice_header(self, plan: PicturePlan, *, maps_luma: bool) -> SliceHeader:
        """A picture's header as its search starts, with SAO and ALF still off."""
        sps, pps = self.layout.sps, self.layout.pps
        deblocking = self._deblocking(self._tc_offset(plan))
        header = SliceHeader(
            self._picture_header(plan, maps_luma),
            sh_slice_type=SliceType[plan.slice_type],
            sh_lmcs_used_flag=maps_luma,
            sh_qp_delta=plan.qp - pps.init_qp,
            sh_deblocking_params_present_flag=deblocking != pps.deblocking,
            deblocking=deblocking,
            sh_dep_quant_used_flag=sps.sps_dep_quant_enabled_flag,
            sh_sign_data_hiding_used_flag=sps.sps_sign_data_hiding_enabled_flag,
        )
        header.area = self.layout.rectangular_slices[0][0]
        if plan.kind != "idr":
            self._add_lists(header, plan)
        if plan.slice_type == "B" and sps.sps_temporal_mvp_enabled_flag:
            header.sh_collocated_from_l0_flag = plan.collocated_from_l0
        return header

    def mapping_set(self, mapping: LmcsData) -> Aps:
        return Aps(ApsType.LMCS, 0, self.layout.sps.has_chroma, lmcs=mapping)

    def picture_units(
        self, plan: PicturePlan, sets: Sequence[Aps], header: SliceHeader, data: bytes
    ) -> bytes:
        """The Annex B bytes of a picture, with the SPS and PPS if it is a random-access point."""
        kind, layer = _NAL_TYPES[plan.kind], plan.temporal_id
        rbsp = write_slice_header(header, kind, self.layout) + data
        first, *rest = (
            *(self._opening_units if plan.is_irap else []),
            *(NalUnit(NalType.PREFIX_APS, write_aps(aps), temporal_id=layer) for aps in sets),
            NalUnit(kind, rbsp, temporal_id=layer),
        )
        return to_byte_stream(first, starts_access_unit=True) + b"".join(map(to_byte_stream, rest))

    def hash_unit(self, plan: PicturePlan, picture_hash: PictureHash) -> bytes:
        rbsp = write_sei([write_picture_hash(picture_hash)])
        return to_byte_stream(NalUnit(NalType.SUFFIX_SEI, rbsp, temporal_id=plan.temporal_id))

    def _picture_header(self, plan: PicturePlan, maps_luma: bool) -> PictureHeader:
        sps, is_inter = self.layout.sps, plan.slice_type != "I"
        header = PictureHeader(
            ph_gdr_or_irap_pic_flag=plan.is_irap,
            # Later POCs count from each picture of the lowest sub-layer, unless it has this flag.
            ph_non_ref_pic_flag=plan.temporal_id > 0 and not plan.is_referenced,
            ph_inter_slice_allowed_flag=is_inter,
            ph_intra_slice_allowed_flag=not is_inter,
            ph_pic_order_cnt_lsb=plan.poc % (1 << sps.poc_lsb_bits),
            ph_lmcs_enabled_flag=maps_luma,
            ph_chroma_residual_scale_flag=maps_luma and sps.has_chroma,
            deblocking=self.layout.pps.deblocking,
        )
        header.layout, header.virtual_boundaries = self.layout, sps.virtual_boundaries
        if is_inter:
            header.inter_slice = sps.inter_slice
            header.ph_cu_qp_delta_subdiv_inter_slice = qp_subdivision(self.source.settings)
            header.ph_temporal_mvp_enabled_flag = sps.sps_temporal_mvp_enabled_flag
            header.ph_mvd_l1_zero_flag = plan.mvd_l1_zero
            header.ph_bdof_disabled_flag = not sps.sps_bdof_enabled_flag
            header.ph_dmvr_disabled_flag = not sps.sps_dmvr_enabled_flag
            header.ph_prof_disabled_flag = not sps.sps_affine_prof_enabled_flag
        else:
            header.intra_slice_luma = sps.intra_slice_luma
            header.intra_slice_chroma = sps.intra_slice_chroma
            header.ph_cu_qp_delta_subdiv_intra_slice = qp_subdivision(self.source.settings)
        return header

    def _add_lists(self, header: SliceHeader, plan: PicturePlan) -> None:
        pair = list_pair(plan)
        for own, distances in zip(header.ref_pic_lists, pair, strict=True):
            own.struct = list_struct(distances)
            if pair in self._listed:
                own.rpl_sps_flag, own.rpl_idx = True, self._listed.index(pair)
        if plan.slice_type == "I":
            return
        counts = header.num_ref_idx_active = len(plan.references[0]), len(plan.references[1])
        sizes = [
            len(distances) if count else 0 for distances, count in zip(pair, counts, strict=True)
        ]
        usual = self.layout.pps.pps_num_ref_idx_default_active_minus1[0] + 1
        implied = tuple(min(size, usual) for size in sizes)
        header.sh_num_ref_idx_active_override_flag = max(sizes) == 1 or counts != implied

    def _tc_offset(self, plan: PicturePlan) -> int:
        vvc = self.source.settings.vvc
        if not self.source.is_on("deblocking"):
            return 0
        if plan.slice_type == "I":
            return vvc.intra_tc_offset
        return vvc.tc_offsets[min(plan.temporal_id, len(vvc.tc_offsets) - 1)]

    def _deblocking(self, tc_offset: int) -> Deblocking:
        if not self.source.is_on("deblocking"):
            return Deblocking(deblocking_filter_disabled_flag=True)
        return Deblocking(False, *(self.source.settings.vvc.beta_offset, tc_offset) * 3)
