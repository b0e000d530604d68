"""Decodes the pictures of one layer: random access, POCs and references (8.1.3, 8.3, F.8.1)."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from viewlab.codecs.common.decoder import DecodeOptions
from viewlab.codecs.common.picture_tasks import PictureTask, PictureTasks
from viewlab.codecs.common.pictures import DecodedPicture
from viewlab.codecs.common.user_filter.filtering import PictureFilter
from viewlab.codecs.common.user_filter.finding import FilterFinder
from viewlab.codecs.hevc.decoder.assembly import PictureUnit
from viewlab.codecs.hevc.decoder.block_arrays import inspected
from viewlab.codecs.hevc.decoder.instant import Instant
from viewlab.codecs.hevc.decoder.output import OutputQueue
from viewlab.codecs.hevc.decoder.progress import UnfinishedPictures
from viewlab.codecs.hevc.decoder.reconstruction import ReadablePictures, Reconstruction
from viewlab.codecs.hevc.syntax.nal import NalType, is_irap, is_rasl
from viewlab.codecs.hevc.syntax.references import (
    anchors_poc,
    picture_order_count,
    reference_picture_set,
)
from viewlab.codecs.hevc.syntax.slice_header import SliceType
from viewlab.codecs.hevc.syntax.sps import Sps, codes_alike
from viewlab.kernels.common.picture import Picture
from viewlab.settings.plugins.pictures import ToolPicture
from viewlab.support.errors import CheckError, StreamError, ViewlabError
from viewlab.video.layer_names import BASE_LAYER
from viewlab.video.view import Camera


class LayerDecoder:
    """Decodes one layer's pictures, until an end of sequence."""

    def __init__(
        self,
        tasks: PictureTasks,
        output: OutputQueue,
        unfinished: UnfinishedPictures,
        finder: FilterFinder,
        options: DecodeOptions,
    ) -> None:
        self._tasks, self._output, self._unfinished = tasks, output, unfinished
        self._finder, self._options = finder, options
        self._references: dict[int, Picture] = {}
        # For residual prediction, which may outlast the base layer's own use of a picture.
        self._base_views: dict[int, Picture] = {}
        self._sps: Sps | None = None  # None before the first picture
        self._anchor_poc = 0
        self._skips_rasl = False

    def decode(self, unit: PictureUnit, instant: Instant) -> Iterator[PictureTask]:
        """Starts and queues the next picture. If it starts a sequence, yields the one before."""
        if self._sps is None and unit.layer.layer_id > 0 and not is_irap(unit.nal_unit_type):
            return  # A layer may join later than the base layer (F.8.1.3.1).
        # NoRaslOutputFlag: a CRA picture in mid-sequence is an ordinary intra picture.
        starts_sequence = self._sps is None or (
            is_irap(unit.nal_unit_type) and unit.nal_unit_type != NalType.CRA
        )
        if is_irap(unit.nal_unit_type):
            self._skips_rasl = starts_sequence
        if starts_sequence:
            yield from self._start_sequence(unit)
            poc = unit.header.slice_pic_order_cnt_lsb
        elif self._skips_rasl and is_rasl(unit.nal_unit_type):
            return
        else:
            self._check_continues(unit)
            poc = picture_order_count(unit.header, unit.sps, self._anchor_poc)
        poc = instant.settle_poc(poc)
        if anchors_poc(unit.nal_unit_type, unit.temporal_id):
            self._anchor_poc = poc
        user_filter = self._user_filter(unit, poc, starts_sequence)
        reconstruction = self._plan(unit, poc, instant)
        camera = _camera(unit, instant) if unit.header.pic_output_flag else None
        decode = partial(_decode, reconstruction, camera, user_filter, self._options)
        task = self._tasks.start(decode, poc)
        if unit.header.pic_output_flag:
            self._output.add(unit.layer.name, task)
        else:
            self._tasks.discard(task)
        limits = unit.sps.sub_layer_ordering[-1]
        self._output.set_buffer(unit.layer.name, limits, self._references.keys())

    def _user_filter(self, unit: PictureUnit, poc: int, starts: bool) -> PictureFilter | None:
        if (named := unit.pps.tools.loop_filter) is None:
            return None
        layer, header = unit.layer.name, unit.header
        tool, index = self._finder.tool_and_index(named, layer, poc, starts_sequence=starts)
        kind, qp = SliceType(header.slice_type).name, header.slice_qp(unit.pps)
        return PictureFilter(tool, ToolPicture(layer, index, kind, qp, 1 << unit.sps.log2_ctu_size))

    def _start_sequence(self, unit: PictureUnit) -> Iterator[PictureTask]:
        if not is_irap(unit.nal_unit_type):
            raise StreamError(
                "a sequence must begin with an IDR, CRA or BLA picture, "
                f"not {NalType(unit.nal_unit_type).name}"
            )
        if unit.layer.layer_id == 0:
            # C.5.2.2 and FFmpeg: after an end of sequence, a CRA picture implies the flag.
            if unit.header.no_output_of_prior_pics_flag or unit.nal_unit_type == NalType.CRA:
                self._output.discard()
            yield from self._output.flush()
        self._references, self._base_views = {}, {}
        self._sps = unit.sps

    def _check_continues(self, unit: PictureUnit) -> None:
        if self._sps and unit.layer.tools != self._sps.layer.info.tools:
            raise StreamError("the research tools change within a coded video sequence")
        # This is also what keeps all references at the size and format of the picture.
        if self._sps and not codes_alike(unit.sps, self._sps):
            raise StreamError("the SPS changes within a coded video sequence")
        self._sps = unit.sps

    def _plan(self, unit: PictureUnit, poc: int, instant: Instant) -> Reconstruction:
        if poc in self._references or self._output.holds(unit.layer.name, poc):
            raise StreamError(f"its POC, {poc}, is that of an earlier picture")
        rps = reference_picture_set(unit.header, unit.sps, poc, self._references)
        for pictures in (self._references, self._base_views):
            for other in pictures.keys() - rps.retained:
                del pictures[other]
        layers = instant.pictures_for(unit.sps)
        usable = {
            other: self._references[other] for other in rps.usable if other in self._references
        }
        # The task gets copies, since planning goes on while it runs.
        sources = ReadablePictures(usable, layers, self._base_views.copy(), instant.usable.copy())
        reconstruction = Reconstruction(unit, poc, rps, sources, self._unfinished)
        instant.add(reconstruction.picture, unit.sps, list(usable.values()))
        self._references[poc] = reconstruction.picture
        if unit.layer.tools.is_on("residual_prediction") and BASE_LAYER in layers:
            self._base_views[poc] = layers[BASE_LAYER]
        return reconstruction


def in_picture(error: StreamError | CheckError, unit: PictureUnit) -> ViewlabError:
    """The error with its picture's place. `error_context` would slow down small pictures."""
    kind = f"{unit.layer.name} picture" if unit.layer.layer_id else "picture"
    return type(error)(f"{kind} at byte {unit.offset}: {error}")


def _camera(unit: PictureUnit, instant: Instant) -> Camera | None:
    if annex := unit.sps.layer.annex_i:
        camera = instant.camera(annex, unit.header)
        return camera if annex.is_depth else None
    return unit.header.geometry(unit.pps).camera


def _decode(
    reconstruction: Reconstruction,
    camera: Camera | None,
    user_filter: PictureFilter | None,
    options: DecodeOptions,
) -> DecodedPicture:
    """A picture's task."""
    unit = reconstruction.unit
    try:
        frame, decoder, samples = reconstruction.run(user_filter, options)
    except (StreamError, CheckError) as error:
        raise in_picture(error, unit) from error
    picture = DecodedPicture(
        layer=unit.layer.name,
        poc=reconstruction.picture.poc,
        frame=frame,
        fps=unit.fps,
        slice_type=SliceType(unit.header.slice_type).name,
        qp=unit.header.slice_qp(unit.pps),
        bits=8 * unit.size,
        ctu_size=1 << unit.sps.log2_ctu_size,
        ctu_bits=decoder.ctu_bits(),
        camera=camera,
        appearance=unit.appearance,
    )
    if not options.inspects:
        return picture
    return replace(inspected(picture, unit, reconstruction.rps, decoder), samples=samples)
