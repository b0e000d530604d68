"""The coding of one picture, from its source frame to its NAL units."""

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
from viewlab.kernels.hevc.search import PictureEncoder, Workspace
from viewlab.video.layer_names import BASE_LAYER


class PictureJob:
    """Codes one picture. It holds its buffers from `start` to `finish`, which sets `result`."""

    result: CodedPicture
    may_finish = True

    def __init__(
        self, headers: LayerHeaders, source: SourcePicture, links: Links, scene: Scene | None
    ) -> None:
        self._headers = headers
        self._layer = headers.layer
        self._source = source
        self._links = links
        self._scene = scene
        self.row_count = -(-headers.sps.pic_height_in_luma_samples // self._layer.settings.ctu_size)

    @property
    def is_ready(self) -> bool:
        return self._links.are_filled

    def start(self) -> None:
        sps, pps, settings = self._headers.sps, self._headers.pps, self._layer.settings
        source, plan, links = self._source, self._source.plan, self._links
        header = self._headers.slice_header(plan)
        self._picture = blank_picture(sps, plan.poc, nal_type_of(plan), plan.temporal_id)
        rps, layers = reference_picture_set(header, sps, plan.poc), pictures_in(links.layers)
        base_views = pictures_in(links.base_views)
        usable = {BASE_LAYER: list(base_views.values())}
        lambda_q16, rendering = plan.lambda_q16, None
        weights = None if source.weights is None else source.weights.tobytes()
        if self._scene:
            lambda_q16 = self._scene.lambda_q16
            rendering, weights = self._scene.model(layers, settings.search)
        self._encoder = PictureEncoder(
            picture_state(self._picture, header, sps, pps, layers, usable),
            slice_parameters(header, sps, pps),
            slice_references(header, rps, pictures_in(links.temporal), layers, base_views),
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
        )

    def search_row(self, row: int, workspace: Workspace) -> None:
        self._encoder.search_row(row, workspace)

    def finish(self) -> None:
        plan, format = self._source.plan, self._layer.format
        self._encoder.filter()
        has_fractions = not (self._layer.info.is_annex_i and self._layer.is_depth)
        self._links.own.fill(self._picture, format.bit_depth, has_fractions=has_fractions)
        planes = self._picture.samples(format.bit_depth)
        data, chosen = self._encoder.write()
        units = self._headers.slice_units(plan, self._headers.slice_header(plan, chosen), data)
        samples = self._encoder.tool_samples(format.width, format.height)
        self.result = CodedPicture(
            layer=self._layer.name,
            index=plan.index,
            slice_type=plan.slice_type,
            qp=plan.qp,
            data=units + self._headers.hash_unit(plan, PictureHash.of(planes, format.bit_depth)),
            bits=8 * len(units),
            reconstruction=cropped_frame(planes, self._headers.sps),
            tool_samples={name: samples[name] for name in self._layer.counted_tools},
            predicted_samples=self._encoder.predicted_samples(format.width, format.height),
            disparities=self._encoder.disparities(),
        )
        del self._encoder, self._picture, self._source, self._links, self._scene
