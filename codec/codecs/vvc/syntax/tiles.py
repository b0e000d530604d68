"""The tiles and rectangular slices that a PPS lays out (7.3.2.5, 6.5.1)."""

from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import NamedTuple

from viewlab.codecs.common.coder import Coder, Fields, check_range
from viewlab.codecs.vvc.syntax.elements import ctus_covering
from viewlab.codecs.vvc.syntax.subpictures import MAX_SLICES
from viewlab.support.errors import StreamError

MAX_TILES = 990  # MaxTilesPerAu of the highest level with limits


class Rectangle(NamedTuple):
    """`right` and `bottom` lie just outside."""

    left: int
    top: int
    right: int
    bottom: int


@dataclass(slots=True)
class SliceGroup:
    """One rectangular slice of whole tiles, or all the slices that share one tile."""

    pps_slice_width_in_tiles_minus1: int = 0
    pps_slice_height_in_tiles_minus1: int = 0
    pps_exp_slice_height_in_ctus_minus1: list[int] = field(default_factory=list)
    pps_tile_idx_delta_val: int = 0


@dataclass(slots=True)
class PicturePartition:
    pps_log2_ctu_size_minus5: int = 2
    pps_tile_column_width_minus1: list[int] = field(default_factory=list)
    pps_tile_row_height_minus1: list[int] = field(default_factory=list)
    pps_loop_filter_across_tiles_enabled_flag: bool = False
    pps_rect_slice_flag: bool = True
    pps_single_slice_per_subpic_flag: bool = False
    pps_num_slices_in_pic_minus1: int = 0
    pps_tile_idx_delta_present_flag: bool = False
    slice_groups: list[SliceGroup] = field(default_factory=list)  # without one for a last slice
    pps_loop_filter_across_slices_enabled_flag: bool = False
    # The syntax depends on these, so reading and writing derive them. All count CTUs.
    column_bounds: list[int] = field(default_factory=list, compare=False)
    row_bounds: list[int] = field(default_factory=list, compare=False)
    slices: list[Rectangle] = field(default_factory=list, compare=False)  # those that it lists


def code_partition(coder: Coder, partition: PicturePartition, width: int, height: int) -> None:
    fields = Fields(coder, partition)
    log2_ctu_size = fields.u("pps_log2_ctu_size_minus5", 2, 0, 2) + 5
    columns, rows = ctus_covering(width, log2_ctu_size), ctus_covering(height, log2_ctu_size)
    widths, heights = partition.pps_tile_column_width_minus1, partition.pps_tile_row_height_minus1
    last_column = coder.ue("pps_num_exp_tile_columns_minus1", len(widths) - 1, 0, columns - 1)
    last_row = coder.ue("pps_num_exp_tile_rows_minus1", len(heights) - 1, 0, rows - 1)
    widths = fields.ue_list("pps_tile_column_width_minus1", last_column + 1, 0, columns - 1)
    heights = fields.ue_list("pps_tile_row_height_minus1", last_row + 1, 0, rows - 1)
    partition.column_bounds = _bounds(widths, 0, columns, "tile columns")
    partition.row_bounds = _bounds(heights, 0, rows, "tile rows")
    tiles = (len(partition.column_bounds) - 1) * (len(partition.row_bounds) - 1)
    check_range("the number of tiles", tiles, 1, MAX_TILES)
    fields.flag_if(tiles > 1, "pps_loop_filter_across_tiles_enabled_flag")
    is_rectangular = fields.flag_if(tiles > 1, "pps_rect_slice_flag", True)
    follows_subpictures = fields.flag_if(is_rectangular, "pps_single_slice_per_subpic_flag")
    partition.slices = []
    if is_rectangular and not follows_subpictures:
        last = fields.ue("pps_num_slices_in_pic_minus1", 0, min(MAX_SLICES, columns * rows) - 1)
        fields.flag_if(last > 1, "pps_tile_idx_delta_present_flag")
        _code_slices(coder, partition)
    fields.flag_if(len(partition.slices) != 1, "pps_loop_filter_across_slices_enabled_flag")


def _bounds(sizes_minus1: list[int], start: int, end: int, what: str) -> list[int]:
    """The bounds of parts of these sizes, after which the last size repeats up to `end`."""
    bounds = list(accumulate((size + 1 for size in sizes_minus1), initial=start))
    if bounds[-1] > end:
        raise StreamError(f"the {what} take {bounds[-1] - start} CTUs, but there are {end - start}")
    return [*bounds[:-1], *range(bounds[-1], end, sizes_minus1[-1] + 1), end]


def _code_slices(coder: Coder, partition: PicturePartition) -> None:
    xs, ys, slices = partition.column_bounds, partition.row_bounds, partition.slices
    columns, last = len(xs) - 1, partition.pps_num_slices_in_pic_minus1
    last_tile = columns * (len(ys) - 1) - 1
    # How many groups there are shows only as they are coded.
    offered, groups, tile = iter(partition.slice_groups), list[SliceGroup](), 0
    while len(slices) < last:
        group = next(offered, None) or SliceGroup()
        slices += _code_group(coder, partition, group, tile, groups[-1] if groups else None)
        groups.append(group)
        if len(slices) > last:
            break
        if partition.pps_tile_idx_delta_present_flag:
            tile += Fields(coder, group).se("pps_tile_idx_delta_val", -last_tile, last_tile)
        else:
            tile += group.pps_slice_width_in_tiles_minus1 + 1
            if tile % columns == 0:
                tile += group.pps_slice_height_in_tiles_minus1 * columns
        check_range("the first tile of a slice", tile, 0, last_tile)
    if len(slices) == last:
        slices.append(Rectangle(xs[tile % columns], ys[tile // columns], xs[-1], ys[-1]))
    check_range("the number of slices", len(slices), last + 1, last + 1)
    Fields(coder, partition).infer("slice_groups", groups)


def _code_group(
    coder: Coder,
    partition: PicturePartition,
    group: SliceGroup,
    tile: int,
    before: SliceGroup | None,
) -> list[Rectangle]:
    fields, xs, ys = Fields(coder, group), partition.column_bounds, partition.row_bounds
    row, column = divmod(tile, len(xs) - 1)
    to_the_right, below = len(xs) - 2 - column, len(ys) - 2 - row
    wider = fields.ue_if(to_the_right > 0, "pps_slice_width_in_tiles_minus1", 0, to_the_right)
    has_height = below > 0 and (partition.pps_tile_idx_delta_present_flag or column == 0)
    implied = before.pps_slice_height_in_tiles_minus1 if before and below else 0
    higher = fields.ue_if(has_height, "pps_slice_height_in_tiles_minus1", 0, below, implied)
    check_range("pps_slice_height_in_tiles_minus1", higher, 0, below)
    top, bottom = ys[row], ys[row + higher + 1]
    cuts = [top, bottom]
    if wider == higher == 0 and (most := bottom - top - 1) > 0:
        heights = group.pps_exp_slice_height_in_ctus_minus1
        if count := coder.ue("pps_num_exp_slices_in_tile", len(heights), 0, most):
            heights = fields.ue_list("pps_exp_slice_height_in_ctus_minus1", count, 0, most)
            cuts = _bounds(heights, top, bottom, "slices of a tile")
    left, right = xs[column], xs[column + wider + 1]
    return [Rectangle(left, start, right, end) for start, end in pairwise(cuts)]
