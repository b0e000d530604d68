"""Rebuilds one picture's samples through the kernels, checks its hashes and crops it."""

from collections.abc import Sequence
from dataclasses import replace

from viewlab.codecs.common.decoder import DecodeOptions
from viewlab.codecs.common.picture_hash import check_hashes
from viewlab.codecs.common.picture_tasks import PictureTask
from viewlab.codecs.common.pictures import DecodedPicture, Planes, kept_samples
from viewlab.codecs.common.user_filter.filtering import PictureFilter
from viewlab.codecs.common.user_filter.finding import FilterFinder, blamed
from viewlab.codecs.vvc.decoder.block_arrays import inspected
from viewlab.codecs.vvc.decoder.fields import as_field
from viewlab.codecs.vvc.decoder.planning import PlannedPicture, PlannedSlice
from viewlab.codecs.vvc.syntax.kernel_parameters import (
    SetCache,
    blank_picture,
    cropped_frame,
    picture_state,
    slice_parameters,
)
from viewlab.codecs.vvc.syntax.layout import PictureLayout
from viewlab.codecs.vvc.syntax.slice_header import SliceType
from viewlab.kernels.vvc.coding import BlockMaps, Picture, PictureDecoder
from viewlab.settings.plugins.pictures import ToolPicture
from viewlab.support.errors import CheckError, StreamError, error_context
from viewlab.video.layer_names import BASE_LAYER

Weighting = tuple[bool, Sequence[int], Sequence[int]]
KernelReference = tuple[Picture, int, bool, Weighting | None]


class StartedPicture:
    """A picture that later ones can refer to at once, while its task fills it."""

    task: PictureTask

    def __init__(self, layout: PictureLayout) -> None:
        self.picture = blank_picture(layout)


class Workshop:
    """What the pictures of one stream share, since making it anew would take longer than they."""

    def __init__(self, finder: FilterFinder) -> None:
        self.sets, self.finder = SetCache(), finder
        self._spare_maps: list[tuple[tuple[int, int], BlockMaps]] = []
        self._grey: tuple[PictureLayout, Picture] | None = None

    def take_maps(self, size: tuple[int, int]) -> BlockMaps:
        """Any thread may call this, and `return_maps`."""
        try:
            own_size, maps = self._spare_maps.pop()
        except IndexError:
            return BlockMaps(*size)
        return maps if own_size == size else BlockMaps(*size)

    def return_maps(self, size: tuple[int, int], maps: BlockMaps) -> None:
        self._spare_maps.append((size, maps))

    def grey_picture(self, layout: PictureLayout) -> Picture:
        """What stands in for the references that random access has left out (8.3.4)."""
        if self._grey is None or self._grey[0] is not layout:
            self._grey = layout, blank_picture(layout)
            self._grey[1].give_up()
        return self._grey[1]


class Reconstruction:
    """Takes what it needs from the planner's thread, so that `run` may follow on any other."""

    def __init__(
        self, planned: PlannedPicture[StartedPicture], picture: Picture, workshop: Workshop
    ) -> None:
        self._planned, self._picture, self._workshop = planned, picture, workshop
        bit_depth = planned.unit.layout.sps.bit_depth
        self._slices = [
            (
                slice_parameters(each.header),
                each.header.area.rectangles,
                [self._references(each, side) for side in (0, 1)],
                workshop.sets.sets_for(each.adaptation, bit_depth),
                each.data,
            )
            for each in planned.slices
        ]
        self._user_filter = self._find_filter()

    def _find_filter(self) -> PictureFilter | None:
        unit, header = self._planned.unit, self._planned.slices[0].header
        if (named := unit.layout.sps.loop_filter) is None:
            return None
        with error_context(unit.place):
            tool, index = self._workshop.finder.tool_and_index(
                named, BASE_LAYER, self._planned.poc, starts_sequence=unit.starts_sequence
            )
        kind, ctu_size = SliceType(header.sh_slice_type).name, 1 << unit.layout.sps.log2_ctu_size
        return PictureFilter(tool, ToolPicture(BASE_LAYER, index, kind, header.qp, ctu_size))

    def _references(self, coded: PlannedSlice[StartedPicture], side: int) -> list[KernelReference]:
        entries, table = coded.references[side], coded.header.pred_weight_table
        weightings: list[Weighting | None] = [None] * len(entries)
        if table:
            weightings = [
                (each.luma_weight_flag or each.chroma_weight_flag, each.weights, each.offsets)
                for each in table.weightings(side)
            ]
        return [
            (
                each.picture.picture if each.picture else self._workshop.grey_picture(each.layout),
                self._planned.poc - each.poc,
                each.is_long_term,
                weighting,
            )
            for each, weighting in zip(entries, weightings, strict=False)
        ]

    def run(self, options: DecodeOptions) -> DecodedPicture:
        planned, unit, layout = self._planned, self._planned.unit, self._planned.unit.layout
        with error_context(unit.place):
            try:
                decoder, before = self._rebuild(options)
            except ValueError as error:
                raise StreamError(str(error)) from error
            finally:
                self._picture.give_up()
            planes = self._picture.samples()
            try:
                check_hashes(planned.hashes, planes, [layout.sps.bit_depth] * len(planes))
            except CheckError as error:
                raise blamed(error, layout.sps.loop_filter) from None
        header = planned.slices[0].header
        picture = DecodedPicture(
            layer=BASE_LAYER,
            poc=planned.poc,
            frame=cropped_frame(planes, layout),
            fps=unit.fps,
            slice_type=SliceType(header.sh_slice_type).name,
            qp=header.qp,
            bits=8 * unit.size,
            ctu_size=1 << layout.sps.log2_ctu_size,
            ctu_bits=decoder.ctu_bits(),
            appearance=unit.appearance,
        )
        if unit.is_bottom_field is not None:
            return as_field(picture, is_bottom=unit.is_bottom_field)
        if not options.inspects:
            return picture
        samples = kept_samples(decoder.samples, before, planes) if options.keeps_samples else {}
        return replace(inspected(picture, planned, decoder), samples=samples)

    def _rebuild(self, options: DecodeOptions) -> tuple[PictureDecoder, Planes | None]:
        """Gives the kernel with its logs, and the planes before any loop filter of the user's."""
        own, switches = self._user_filter, self._planned.slices[0].header.loop_filter_switches
        decoder = self._decode_slices(
            options.inspects or bool(switches), options.keeps_samples or bool(switches)
        )
        before = self._picture.samples() if own else None
        if own and before and switches:
            output = own.output(cropped_frame(before, self._planned.unit.layout), decoder)
            self._picture.load(own.switched(before, output, switches))
        self._picture.publish()
        return decoder, before

    def _decode_slices(self, keeps_log: bool, keeps_samples: bool) -> PictureDecoder:
        header, layout = self._planned.unit.header, self._planned.unit.layout
        maps = self._workshop.take_maps(layout.pps.size)
        state = picture_state(self._picture, maps, header, self._planned.poc)
        decoder = PictureDecoder(state, keeps_log=keeps_log, keeps_samples=keeps_samples)
        for arguments in self._slices:
            decoder.decode_slice(*arguments)
        decoder.finish()
        self._workshop.return_maps(layout.pps.size, maps)
        return decoder
