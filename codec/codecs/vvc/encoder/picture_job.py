"""The coding of one picture, from its source frame to its NAL units."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from viewlab.codecs.common.encoder_hooks import EncoderHooks
from viewlab.codecs.common.lookahead.source import SourcePicture
from viewlab.codecs.common.padding import padded_picture
from viewlab.codecs.common.picture_hash import PictureHash
from viewlab.codecs.common.picture_records import CodedPicture
from viewlab.codecs.vvc.encoder.chroma_sign import has_opposed_chroma
from viewlab.codecs.vvc.encoder.headers import StreamHeaders
from viewlab.codecs.vvc.encoder.loop_filters import FilterHistory, choose_filters
from viewlab.codecs.vvc.syntax.kernel_parameters import (
    SetCache,
    SliceSets,
    blank_picture,
    cropped_frame,
    picture_state,
    slice_parameters,
)
from viewlab.codecs.vvc.syntax.lmcs import LmcsData
from viewlab.codecs.vvc.syntax.parameter_sets import Adaptation
from viewlab.kernels.common.phases import SearchPlanes
from viewlab.kernels.vvc.coding import BlockMaps, Picture, PictureDecoder, PictureState
from viewlab.kernels.vvc.search import PictureEncoder, Workspace
from viewlab.video.layer_names import BASE_LAYER


@dataclass
class Slot:
    """Where later pictures will find what they need of a picture, once it is coded."""

    picture: Picture = field(init=False)
    search_planes: SearchPlanes = field(init=False)
    history: FilterHistory = field(init=False)
    is_filled: bool = False


class Links(NamedTuple):
    own: Slot
    references: Sequence[Sequence[Slot]]  # the active entries of both lists
    previous: Slot | None  # the picture whose filter history this one continues
    mapping: LmcsData | None


class PictureJob:
    """Codes one picture. It holds its buffers from `start` to `finish`, which sets `result`."""

    result: CodedPicture

    def __init__(
        self, headers: StreamHeaders, hooks: EncoderHooks, source: SourcePicture, links: Links
    ) -> None:
        self._headers, self._hooks, self._source, self._links = headers, hooks, source, links
        self._weights = None if source.weights is None else source.weights.tobytes()
        self.row_count = headers.layout.height_in_ctus

    @property
    def is_ready(self) -> bool:
        return all(slot.is_filled for slots in self._links.references for slot in slots)

    @property
    def may_finish(self) -> bool:
        return self._links.previous is None or self._links.previous.is_filled

    def start(self) -> None:
        layout, settings = self._headers.layout, self._headers.source.settings
        source, plan, links = self._source, self._source.plan, self._links
        self._header = self._headers.slice_header(plan, maps_luma=links.mapping is not None)
        picture_header = self._header.picture_header
        if layout.sps.sps_joint_cbcr_enabled_flag:
            picture_header.ph_joint_cbcr_sign_flag = has_opposed_chroma(source.frame)
        self._picture = blank_picture(layout)
        self._state, self._steering = self._state_of(self._picture), self._hooks.steering(source)
        self._original = padded_picture(source.frame.planes)
        self._references = [
            [
                (slot.picture, plan.index - index, False, None)
                for slot, index in zip(*own, strict=True)
            ]
            for own in zip(links.references, plan.references, strict=True)
        ]
        adaptation = Adaptation([], None, None, None, links.mapping, None)
        self._sets = SetCache().sets_for(adaptation, layout.sps.bit_depth)
        self._encoder = PictureEncoder(
            self._state,
            slice_parameters(self._header),
            self._references,
            self._sets,
            [[slot.search_planes for slot in slots] for slots in links.references],
            self._original,
            lambda_q16=plan.lambda_q16,
            effort=vars(settings.search.vvc),
            rdoq=settings.tools.is_on("rdoq"),
            qp_offsets=None if source.qp_offsets is None else source.qp_offsets.tobytes(),
            weights=self._weights,
            steering=self._steering,
        )

    def search_row(self, row: int, workspace: Workspace) -> None:
        self._encoder.search_row(row, workspace)

    def finish(self) -> None:
        headers, plan, links = self._headers, self._source.plan, self._links
        format = headers.source.format
        filters = choose_filters(
            self._state,
            self._original,
            self._header,
            plan,
            links.previous.history if links.previous else FilterHistory(),
            lambda_q16=plan.lambda_q16,
            weights=self._weights,
        )
        planes, data = self._picture.samples(), self._slice_data()
        if self._hooks.has_loop_filter:
            decoder = self._decoded(data, filters.sets._replace(mapping=self._sets.mapping))
            planes, self._header.loop_filter_switches = self._hooks.filtered(
                self._source, planes, decoder
            )
            self._picture.load(planes)
        self._picture.publish()
        links.own.history = filters.history
        if plan.is_referenced:
            links.own.picture = self._picture
            luma = padded_picture(planes[:1], wraparound_offset=headers.layout.wraparound_offset)
            links.own.search_planes = SearchPlanes(luma, format.bit_depth)
        links.own.is_filled = True
        sets = [headers.mapping_set(links.mapping)] if links.mapping and plan.is_irap else []
        units = headers.picture_units(plan, sets + filters.units, self._header, data)
        samples = self._encoder.tool_samples(format.width, format.height) | filters.tool_samples
        samples["lmcs"] = format.width * format.height if links.mapping else 0
        self.result = CodedPicture(
            layer=BASE_LAYER,
            index=plan.index,
            slice_type=plan.slice_type,
            qp=plan.qp,
            data=units + headers.hash_unit(plan, PictureHash.of(planes, format.bit_depth)),
            bits=8 * len(units),
            reconstruction=cropped_frame(planes, headers.layout),
            tool_samples={name: samples[name] for name in headers.source.counted_tools}
            | self._hooks.tool_samples(self._source.frame, self._header.loop_filter_switches),
            predicted_samples=self._encoder.predicted_samples(format.width, format.height),
            disparities=None,
            decisions=self._steering.decisions() if self._steering else None,
        )
        del self._encoder, self._state, self._picture, self._original, self._source, self._links
        del self._references, self._steering

    def _state_of(self, picture: Picture) -> PictureState:
        maps = BlockMaps(self._headers.layout.width, self._headers.layout.height)
        return picture_state(picture, maps, self._header.picture_header, self._source.plan.poc)

    def _decoded(self, data: bytes, sets: SliceSets) -> PictureDecoder:
        header, state = self._header, self._state_of(blank_picture(self._headers.layout))
        decoder = PictureDecoder(state, keeps_log=True, keeps_samples=True)
        regions = header.area.rectangles
        decoder.decode_slice(slice_parameters(header), regions, self._references, sets, data)
        decoder.finish()
        return decoder

    def _slice_data(self) -> bytes:
        """Writes with the better table of initial models, and notes that in the header."""
        data = self._encoder.write(False)
        if not self._header.is_intra and len(other := self._encoder.write(True)) < len(data):
            self._header.sh_cabac_init_flag, data = True, other
        return data
