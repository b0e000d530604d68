"""A stream's parameter sets and slice headers, with one slice for each picture."""

from viewlab.encoder.gop import PicturePlan, plan_pictures
from viewlab.encoder.gop_survey import survey_plans
from viewlab.encoder.parameter_sets import build_pps, build_sps, build_vps
from viewlab.encoder.reference_sets import rps_key, sets_for_sps
from viewlab.settings import Settings
from viewlab.syntax.annexb import to_byte_stream
from viewlab.syntax.nal import NalType, NalUnit, is_idr, is_irap
from viewlab.syntax.pps import write_pps
from viewlab.syntax.slice_header import SliceHeader, SliceType, write_slice_header
from viewlab.syntax.sps import write_sps
from viewlab.syntax.vps import write_vps
from viewlab.video.frame import VideoFormat


class StreamHeaders:
    """Headers for the plans of `plan_pictures(settings, frame_count, format.fps)`.

    They are fitted to those plans to take few bytes, in ways that change no decoded sample.
    `format` is that of the output: at the coded bit depth, but before any padding.
    """

    def __init__(self, settings: Settings, format: VideoFormat, frame_count: int) -> None:
        survey = survey_plans(plan_pictures(settings, frame_count, format.fps))
        listed = sets_for_sps(survey.reference_sets, survey.irap_count)
        self._settings = settings
        self._rps_indices = {key: index for index, key in enumerate(listed)}
        self.sps = build_sps(settings, format, survey, list(listed.values()))
        self.vps = build_vps(self.sps)
        self.pps = build_pps(settings, survey)
        self.coded_width = self.sps.pic_width_in_luma_samples
        self.coded_height = self.sps.pic_height_in_luma_samples

    def parameter_sets(self) -> bytes:
        """The Annex B bytes that must precede every IRAP picture."""
        units = (
            NalUnit(NalType.VPS, write_vps(self.vps)),
            NalUnit(NalType.SPS, write_sps(self.sps)),
            NalUnit(NalType.PPS, write_pps(self.pps)),
        )
        return b"".join(map(to_byte_stream, units))

    def slice_header(
        self, plan: PicturePlan, *, sao_luma: bool, sao_chroma: bool, cabac_init: bool
    ) -> SliceHeader:
        """A flag that does not apply, such as `cabac_init` to an I slice, is ignored."""
        has_sao = self.sps.sample_adaptive_offset_enabled_flag
        header = SliceHeader(
            slice_type=SliceType[plan.slice_type],
            slice_sao_luma_flag=sao_luma and has_sao,
            slice_sao_chroma_flag=sao_chroma and has_sao and self.sps.has_chroma,
            slice_qp_delta=plan.qp - self.pps.init_qp,
            slice_deblocking_filter_disabled_flag=self.pps.pps_deblocking_filter_disabled_flag,
        )
        if not is_idr(plan.nal_unit_type):
            self._add_reference_set(header, plan)
        if plan.slice_type != "I":
            self._add_inter_prediction(header, plan)
            header.cabac_init_flag = cabac_init
        return header

    def slice_unit(self, plan: PicturePlan, header: SliceHeader, data: bytes) -> bytes:
        """The Annex B bytes of a picture, whose slice `data` ends with its trailing bits."""
        rbsp = write_slice_header(header, plan.nal_unit_type, self.sps, self.pps) + data
        unit = NalUnit(plan.nal_unit_type, rbsp, temporal_id=plan.temporal_id)
        return to_byte_stream(unit, starts_access_unit=not is_irap(plan.nal_unit_type))

    def _add_reference_set(self, header: SliceHeader, plan: PicturePlan) -> None:
        header.slice_pic_order_cnt_lsb = plan.poc % (1 << self.sps.poc_lsb_bits)
        # Also for a CRA picture: a 0 would deny its leading pictures the motion of earlier ones.
        header.slice_temporal_mvp_enabled_flag = self.sps.sps_temporal_mvp_enabled_flag
        key = rps_key(plan)
        if key in self._rps_indices:
            header.short_term_ref_pic_set_sps_flag = True
            header.short_term_ref_pic_set_idx = self._rps_indices[key]
        else:
            header.short_term_ref_pic_set = key.explicit()

    def _add_inter_prediction(self, header: SliceHeader, plan: PicturePlan) -> None:
        last_ref_idx = len(plan.references[0]) - 1  # both lists of a B slice are equally long
        header.num_ref_idx_active_override_flag = (
            last_ref_idx != self.pps.num_ref_idx_l0_default_active_minus1
        )
        header.num_ref_idx_l0_active_minus1 = last_ref_idx
        if plan.slice_type == "B":
            header.num_ref_idx_l1_active_minus1 = last_ref_idx
        header.mvd_l1_zero_flag = plan.mvd_l1_zero
        if header.slice_temporal_mvp_enabled_flag:
            header.collocated_from_l0_flag = plan.collocated_from_l0
        header.five_minus_max_num_merge_cand = 5 - self._settings.merge_candidates
