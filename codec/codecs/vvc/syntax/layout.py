"""How an SPS and a PPS together divide a picture into subpictures, tiles and slices (6.5.1)."""

from bisect import bisect_left, bisect_right
from itertools import pairwise
from typing import NamedTuple

from viewlab.codecs.common.coder import check_range
from viewlab.codecs.vvc.syntax.activation import check_pps_fits, refuse_unsupported, windows_in_luma
from viewlab.codecs.vvc.syntax.elements import ctus_covering
from viewlab.codecs.vvc.syntax.pps import Pps
from viewlab.codecs.vvc.syntax.sps import Sps
from viewlab.codecs.vvc.syntax.subpictures import CodedSubpicture
from viewlab.codecs.vvc.syntax.tiles import PicturePartition, Rectangle
from viewlab.support.errors import StreamError


class Subpicture(NamedTuple):
    """`samples` ends at the picture's edge. Where there is only one, its flags limit nothing."""

    ctus: Rectangle
    samples: Rectangle
    is_treated_as_picture: bool
    filters_across: bool


class SliceArea(NamedTuple):
    """The CTUs of a slice: one rectangle for each tile or part of a tile, in coding order.

    The slice takes the places from `start` up to `end` in the picture's coding order, which
    counts rectangular slices, or else tiles.
    """

    subpicture_index: int
    rectangles: list[Rectangle]
    start: int
    end: int

    def substream_count(self, *, has_wavefronts: bool) -> int:
        if has_wavefronts:
            return sum(each.bottom - each.top for each in self.rectangles)
        return len(self.rectangles)


class PictureLayout:
    """A pair of parameter sets that has passed every check, and so is safe for the kernels.

    Its slices cover the picture once, and each CTU follows those to its left and above it.
    The windows and `wraparound_offset`, which is 0 where that is off, count luma samples.
    """

    def __init__(self, sps: Sps, pps: Pps) -> None:
        refuse_unsupported(sps)
        check_pps_fits(sps, pps)
        self.sps, self.pps = sps, pps
        self.width, self.height = pps.size
        self.width_in_ctus = ctus_covering(self.width, sps.log2_ctu_size)
        self.height_in_ctus = ctus_covering(self.height, sps.log2_ctu_size)
        self.conformance_window, self.scaling_window = windows_in_luma(sps, pps)
        self.scaling_size = self.scaling_window.size_within(*pps.size)
        unwrapped = pps.pps_pic_width_minus_wraparound_offset << sps.log2_min_cb_size
        self.wraparound_offset = (self.width - unwrapped) * pps.pps_ref_wraparound_enabled_flag

        whole = Rectangle(0, 0, self.width_in_ctus, self.height_in_ctus)
        partition = pps.partition or PicturePartition(
            column_bounds=[0, whole.right], row_bounds=[0, whole.bottom], slices=[whole]
        )
        self.column_bounds, self.row_bounds = partition.column_bounds, partition.row_bounds
        self.tiles = self._by_tile(whole)
        self.filters_across_tiles = partition.pps_loop_filter_across_tiles_enabled_flag
        self.filters_across_slices = partition.pps_loop_filter_across_slices_enabled_flag

        coded = sps.subpicture_info.subpictures if sps.subpicture_info else []
        self.subpictures = [self._subpicture(each) for each in coded] or [
            Subpicture(whole, Rectangle(0, 0, *pps.size), False, True)
        ]
        self._check_covers([each.ctus for each in self.subpictures], "subpictures")
        self.subpicture_indices = self._indices_by_id()

        # By subpicture and sh_slice_address. Slices in raster order have none.
        self.rectangular_slices: list[list[SliceArea]] = []
        if partition.pps_rect_slice_flag:
            self._place_slices(partition.slices or [each.ctus for each in self.subpictures])
        elif coded:
            raise StreamError("a picture with subpictures must have rectangular slices")
        # The `end` of a picture's last slice.
        self.end = sum(map(len, self.rectangular_slices)) or len(self.tiles)

    def raster_slice(self, first_tile: int, tile_count: int) -> SliceArea:
        end = first_tile + tile_count
        return SliceArea(0, self.tiles[first_tile:end], first_tile, end)

    def _subpicture(self, coded: CodedSubpicture) -> Subpicture:
        left, top = coded.sps_subpic_ctu_top_left_x, coded.sps_subpic_ctu_top_left_y
        right = left + coded.sps_subpic_width_minus1 + 1
        bottom = top + coded.sps_subpic_height_minus1 + 1
        size = 1 << self.sps.log2_ctu_size
        ends = min(right * size, self.width), min(bottom * size, self.height)
        return Subpicture(
            Rectangle(left, top, right, bottom),
            Rectangle(left * size, top * size, *ends),
            coded.sps_subpic_treated_as_pic_flag,
            coded.sps_loop_filter_across_subpic_enabled_flag,
        )

    def _indices_by_id(self) -> dict[int, int]:
        """The inverse of SubpicIdVal."""
        info, count = self.sps.subpicture_info, len(self.subpictures)
        if not (info and info.sps_subpic_id_mapping_explicitly_signalled_flag):
            return {index: index for index in range(count)}
        ids = self.pps.pps_subpic_id or info.sps_subpic_id
        indices = {value: index for index, value in enumerate(ids)}
        check_range("the number of subpicture ids", len(ids), count, count)
        if len(indices) < count:
            raise StreamError("two subpictures have the same id")
        return indices

    def _place_slices(self, slices: list[Rectangle]) -> None:
        # Each CTU row's subpictures, from left to right, spare a search of all for each slice.
        by_row: list[list[int]] = [[] for _ in range(self.height_in_ctus)]
        for index, subpicture in enumerate(self.subpictures):
            for row in by_row[subpicture.ctus.top : subpicture.ctus.bottom]:
                row.append(index)
        members: list[list[Rectangle]] = [[] for _ in self.subpictures]
        for area in slices:
            index = next(i for i in by_row[area.top] if area.left < self.subpictures[i].ctus.right)
            home = self.subpictures[index].ctus
            if area.right > home.right or area.bottom > home.bottom:
                raise StreamError("a slice lies in more than one subpicture")
            members[index].append(area)
        self._check_covers([area for areas in members for area in areas], "slices")
        place = 0
        for index, areas in enumerate(members):
            self.rectangular_slices.append([])
            for area in areas:
                placed = SliceArea(index, self._by_tile(area), place, place + 1)
                self.rectangular_slices[index].append(placed)
                place += 1

    def _by_tile(self, area: Rectangle) -> list[Rectangle]:
        """Cuts an area at the tiles' bounds. It must be whole tiles, or whole rows of one."""
        xs, ys = self.column_bounds, self.row_bounds
        columns = xs[bisect_right(xs, area.left) - 1 : bisect_left(xs, area.right) + 1]
        rows = ys[bisect_right(ys, area.top) - 1 : bisect_left(ys, area.bottom) + 1]
        if len(columns) == len(rows) == 2:
            rows = [area.top, area.bottom]
        if (columns[0], rows[0], columns[-1], rows[-1]) != area:
            raise StreamError("a subpicture is neither whole tiles nor whole rows of one tile")
        return [
            Rectangle(left, top, right, bottom)
            for top, bottom in pairwise(rows)
            for left, right in pairwise(columns)
        ]

    def _check_covers(self, areas: list[Rectangle], what: str) -> None:
        """The areas must fill the picture, each after those to its left and above (6.3.1)."""
        filled = [0] * self.width_in_ctus  # the rows of each column so far
        for left, top, right, bottom in areas:
            if filled[left:right] != [top] * (right - left) or (left and filled[left - 1] < bottom):
                raise StreamError(f"the {what} overlap, leave a gap or are out of order")
            filled[left:right] = [bottom] * (right - left)
        if min(filled) < self.height_in_ctus:
            raise StreamError(f"the {what} do not cover the picture")
