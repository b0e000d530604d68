"""The coding of one picture, from its source frame to its NAL units."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from viewlab.codecs.common.encoder_hooks import EncoderHooks
from viewlab.codecs.common.lookahead.source import SourcePicture
from viewlab.codecs.common.padding import padded_picture
from viewlab.codecs.common.picture_hash import PictureHash
from viewlab.codecs.common.picture_records import CodedPicture
from viewlab.codecs.hevc.encoder.headers import LayerHeaders, nal_type_of
from viewlab.codecs.hevc.encoder.links import Links, pictures_in
from viewlab.codecs.hevc.encoder.rendered_error import Scene
from viewlab.codecs.hevc.syntax.kernel_parameters import (
    blank_picture,
    cropped_frame,
    picture_state,
    slice_parameters,
    slice_references,
)
from viewlab.codecs.hevc.syntax.references import reference_lists, reference_picture_set
from viewlab.codecs.hevc.syntax.slice_header import SliceHeader
from viewlab.kernels.common.picture import Reference
from viewlab.kernels.hevc.coding import PictureDecoder, PictureState
from viewlab.kernels.hevc.search import PictureEncoder, Workspace
from viewlab.video.layer_names import BASE_LAYER

if TYPE_CHECKING:
    from viewlab.kernels.hevc.coding import SliceParameters


class PictureJob:
    """Codes one picture. It holds its buffers from `start` to `finish`, which sets `result`."""

    result: CodedPicture
    may_finish = True

    def __init__(
        self,
        headers: LayerHeaders,
        hooks: EncoderHooks,
        source: SourcePicture,
        links: Links,
        scene: Scene | None,
    ) -> None:
        self._headers, self._hooks = headers, hooks
        self._layer = headers.layer
        self._source = source
        self._links = links
        self._scene = scene
        self.row_count = -(-headers.sps.pic_height_in_luma_samples // self._layer.settings.ctu_size)

    @property
    def is_ready(self) -> bool:
        return self._links.are_filled

    def start(self) -> None:
        sps, settings = self._headers.sps, self._layer.settings
        source, plan, links = self._source, self._source.plan, self._links
        header = self._headers.slice_header(plan)
        rps = reference_picture_set(header, sps, plan.poc)
        state, parameters, references = self._blank_slice(header)
        self._picture, self._steering = state.picture, self._hooks.steering(source)
        lambda_q16, rendering = plan.lambda_q16, None
        weights = None if source.weights is None else source.weights.tobytes()
        if self._scene:
            lambda_q16 = self._scene.lambda_q16
            rendering, weights = self._scene.model(pictures_in(links.layers), settings.search)
        self._encoder = PictureEncoder(
            state,
            parameters,
            references,
            [list(map(links.search_planes, entries)) for entries in reference_lists(header, rps)],
            padded_picture(source.frame.planes),
            lambda_q16=lambda_q16,
            effort=vars(settings.search),
            rdoq=settings.tools.is_on("rdoq"),
            keeps_views_apart=settings.multiview.structure == "temporal_or_disparity",
            qp_offsets=None if source.qp_offsets is None else source.qp_offsets.tobytes(),
            weights=weights,
            wanted_tools=self._layer.counted_tools,
            rendering=rendering,
            steering=self._steering,
        )

    def _blank_slice(
        self, header: SliceHeader
    ) -> tuple[PictureState, "SliceParameters", tuple[Sequence[Reference], Sequence[Reference]]]:
        """A new picture's state, with what a kernel needs to search or to decode its slice."""
        sps, pps, plan, links = self._headers.sps, self._headers.pps, self._source.plan, self._links
        picture = blank_picture(sps, plan.poc, nal_type_of(plan), plan.temporal_id)
        rps, layers = reference_picture_set(header, sps, plan.poc), pictures_in(links.layers)
        base_views = pictures_in(links.base_views)
        return (
            picture_state(picture, header, sps, pps, layers, {BASE_LAYER: [*base_views.values()]}),
            slice_parameters(header, sps, pps),
            slice_references(header, rps, pictures_in(links.temporal), layers, base_views),
        )

    def _decoded(self, header: SliceHeader, data: bytes) -> PictureDecoder:
        state, parameters, references = self._blank_slice(header)
        decoder = PictureDecoder(state, keeps_log=True, keeps_samples=True)
        decoder.decode_slice_segment(parameters, references, data)
        decoder.finish()
        return decoder

    def search_row(self, row: int, workspace: Workspace) -> None:
        self._encoder.search_row(row, workspace)

    def finish(self) -> None:
        plan, format = self._source.plan, self._layer.format
        self._encoder.filter()
        planes = self._picture.samples(format.bit_depth)
        data, chosen = self._encoder.write()
        header = self._headers.slice_header(plan, chosen)
        if self._hooks.has_loop_filter:
            planes, header.loop_filter_switches = self._hooks.filtered(
                self._source, planes, self._decoded(header, data)
            )
            self._picture.load(planes)
        has_fractions = not (self._layer.info.is_annex_i and self._layer.is_depth)
        self._links.own.fill(self._picture, format.bit_depth, has_fractions=has_fractions)
        units = self._headers.slice_units(plan, header, data)
        samples = self._encoder.tool_samples(format.width, format.height)
        self.result = CodedPicture(
            layer=self._layer.name,
            index=plan.index,
            slice_type=plan.slice_type,
            qp=plan.qp,
            data=units + self._headers.hash_unit(plan, PictureHash.of(planes, format.bit_depth)),
            bits=8 * len(units),
            reconstruction=cropped_frame(planes, self._headers.sps),
            tool_samples={name: samples[name] for name in self._layer.counted_tools}
            | self._hooks.tool_samples(self._source.frame, header.loop_filter_switches),
            predicted_samples=self._encoder.predicted_samples(format.width, format.height),
            disparities=self._encoder.disparities(),
            decisions=self._steering.decisions() if self._steering else None,
        )
        del self._encoder, self._picture, self._source, self._links, self._scene, self._steering
