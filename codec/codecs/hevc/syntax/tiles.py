"""The sizes of a picture's tiles (6.5.1)."""

from viewlab.codecs.common.coder import check_range
from viewlab.codecs.hevc.syntax.pps import Pps
from viewlab.codecs.hevc.syntax.sps import Sps


def tile_sizes(sps: Sps, pps: Pps) -> tuple[list[int], list[int]]:
    """Column widths and row heights in CTUs. Tiles that do not fit the picture are refused."""
    width, height = sps.width_in_ctus, sps.height_in_ctus
    if not pps.tiles_enabled_flag:
        return [width], [height]
    columns = check_range("num_tile_columns_minus1", pps.num_tile_columns_minus1, 0, width - 1) + 1
    rows = check_range("num_tile_rows_minus1", pps.num_tile_rows_minus1, 0, height - 1) + 1
    if pps.uniform_spacing_flag:
        return _uniform(width, columns), _uniform(height, rows)
    return (
        _explicit("column_width_minus1", width, pps.column_width_minus1),
        _explicit("row_height_minus1", height, pps.row_height_minus1),
    )


def _uniform(total: int, count: int) -> list[int]:
    return [(i + 1) * total // count - i * total // count for i in range(count)]


def _explicit(name: str, total: int, sizes_minus1: list[int]) -> list[int]:
    """The sizes of tiles that are given one by one. The last takes the rest, if any is left."""
    check_range(f"the sum of {name}", sum(sizes_minus1), 0, total - len(sizes_minus1) - 1)
    sizes = [size + 1 for size in sizes_minus1]
    return [*sizes, total - sum(sizes)]
