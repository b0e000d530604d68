"""Rebuilds one picture's samples through the kernels, checks its hashes and crops it."""

from collections.abc import Sequence

from viewlab.codecs.common.picture_hash import check_hashes
from viewlab.codecs.common.picture_tasks import PictureTask
from viewlab.codecs.common.pictures import DecodedPicture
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
from viewlab.support.errors import StreamError, error_context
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

    def __init__(self) -> None:
        self.sets = SetCache()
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

    def run(self, *, inspects: bool) -> DecodedPicture:
        planned, unit, layout = self._planned, self._planned.unit, self._planned.unit.layout
        with error_context(unit.place):
            try:
                decoder = self._decode_slices(inspects)
            except ValueError as error:
                raise StreamError(str(error)) from error
            finally:
                self._picture.give_up()
            planes = self._picture.samples()
            check_hashes(planned.hashes, planes, [layout.sps.bit_depth] * len(planes))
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
        return inspected(picture, planned, decoder) if inspects else picture

    def _decode_slices(self, keeps_log: bool) -> PictureDecoder:
        header, layout = self._planned.unit.header, self._planned.unit.layout
        maps = self._workshop.take_maps(layout.pps.size)
        state = picture_state(self._picture, maps, header, self._planned.poc)
        decoder = PictureDecoder(state, keeps_log=keeps_log)
        for arguments in self._slices:
            decoder.decode_slice(*arguments)
        self._workshop.return_maps(layout.pps.size, maps)
        return decoder
