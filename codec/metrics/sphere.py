"""JVET's measures of quality on the sphere: WS-PSNR, S-PSNR and CPP-PSNR.

Each gives one figure in dB for each plane, at the greater of the two frames' bit depths.
"""

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np
from numpy.typing import NDArray

from viewlab.metrics.icosahedron import icosahedron_points
from viewlab.metrics.psnr import comparable, psnr_from_mse, squared_error
from viewlab.support.errors import InputError
from viewlab.video.frame import Frame, Plane
from viewlab.video.sphere.geometry import Grid, Layout, sample_centres
from viewlab.video.sphere.projections import Directions, Indices, directions_at
from viewlab.video.sphere.sampling import Positions, Resampler, Sampler
from viewlab.video.sphere.trigonometry import Reals

_S_PSNR_SUBDIVISIONS = 8  # 655,362 points


def sphere_weights(layout: Layout, plane_index: int) -> Reals:
    """The WS-PSNR weight of each sample in a plane of the frame. Padding weighs 0."""
    grid = layout.grid(plane_index)
    (height, width), (frame_width, frame_height) = grid.shape, layout.frame_size
    weights = np.zeros((frame_height >> grid.subsampling, frame_width >> grid.subsampling))
    weights[grid.frame_rows(np.arange(height)), grid.padding : grid.padding + width] = _weights(
        grid
    )
    return weights


def ws_psnr(
    reference: Frame, test: Frame, layout: Layout, columns: NDArray[np.bool_] | None = None
) -> tuple[float, ...]:
    """PSNR with each sample weighted by its area on the sphere.

    `columns` picks luma columns of the frame, and with them the chroma that lies on them.
    """
    reference, test = comparable(reference, test)
    layout.check(reference)
    if columns is None:
        columns = np.ones(reference.width, bool)
    unpadded = columns[layout.padding : layout.padding + layout.width]
    figures = []
    for index, (original, plane) in enumerate(zip(reference.planes, test.planes, strict=True)):
        grid = layout.grid(index)
        weights, picked = _weights(grid), unpadded[:: 1 << grid.subsampling]
        if not picked.any():
            raise InputError("the columns to measure hold no sample of the sphere")
        error = np.subtract(grid.crop(original), grid.crop(plane), dtype=np.int32)
        weighted = np.einsum("ij,ij,ij->j", weights, error, error)
        mean = weighted[picked].sum() / weights.sum(axis=0)[picked].sum()
        figures.append(psnr_from_mse(float(mean), reference.bit_depth))
    return tuple(figures)


def s_psnr(reference: Frame, test: Frame, layout: Layout) -> tuple[float, ...]:
    """PSNR over the samples nearest to points spread evenly on the sphere."""
    reference, test = comparable(reference, test)
    layout.check(reference)
    originals, samples = (
        [plane[_nearest_samples(layout.grid(i))] for i, plane in enumerate(frame.planes)]
        for frame in (reference, test)
    )
    return _psnr_of_samples(originals, samples, reference.bit_depth)


def cpp_psnr(reference: Frame, test: Frame, layout: Layout) -> tuple[float, ...]:
    """PSNR after resampling to Craster's parabolic projection, whose samples have equal areas."""
    reference, test = comparable(reference, test)
    to_craster = _craster_resampler(layout)
    return _psnr_of_samples(to_craster(reference), to_craster(test), reference.bit_depth)


SPHERE_METRICS: dict[str, Callable[[Frame, Frame, Layout], tuple[float, ...]]] = {
    "ws_": ws_psnr,
    "s_": s_psnr,
    "cpp_": cpp_psnr,
}
"""By the prefix that each puts before `psnr_y` and its like."""


def _psnr_of_samples(
    reference: list[Plane], test: list[Plane], bit_depth: int
) -> tuple[float, ...]:
    return tuple(
        psnr_from_mse(squared_error(original[None], samples[None]) / samples.size, bit_depth)
        for original, samples in zip(reference, test, strict=True)
    )


@lru_cache(maxsize=4)
def _weights(grid: Grid) -> Reals:
    """The weight of each sample. Chroma counts as a small luma plane, whatever its siting."""
    mapping = grid.layout.mapping
    v, u = (sample_centres(np.arange(count), count) for count in grid.face_shape)
    faces = np.arange(len(grid.faces())).reshape(mapping.face_rows, mapping.face_columns)
    blocks = [[mapping.weights(face, u, v[:, None]) for face in row] for row in faces]
    return np.broadcast_to(np.block(blocks), grid.shape)


@lru_cache(maxsize=4)
def _nearest_samples(grid: Grid) -> tuple[Indices, Indices]:
    """The row and column in the frame's plane for each point of S-PSNR."""
    height, width = grid.face_shape
    face, y, x = grid.locate(icosahedron_points(_S_PSNR_SUBDIVISIONS))
    row, column = np.rint(y).astype(np.intp).clip(0, height - 1), np.rint(x).astype(np.intp)
    column = column.clip(0, width - 1) if grid.layout.is_cube else column % width
    face_row, face_column = np.divmod(face, grid.layout.mapping.face_columns)
    return grid.frame_rows(face_row * height + row), face_column * width + column + grid.padding


@lru_cache(maxsize=2)
def _craster_resampler(layout: Layout) -> Resampler:
    return Resampler(layout, partial(_locate_craster, layout.panorama_size))


def _locate_craster(size: tuple[int, int], sampler: Sampler, subsampling: int) -> Positions:
    """The positions of the samples within the map's outline."""
    width, height = (side >> subsampling for side in size)
    x = sample_centres(np.arange(width), width) - 0.5
    # y is the sine of a third of the latitude, and a parallel's length is a parabola in it.
    y = 0.5 - sample_centres(np.arange(height), height)
    parallel, sine_of_latitude = 1 - 4 * y * y, y * (3 - 4 * y * y)

    def field(rows: Indices, columns: Indices) -> Directions:
        return directions_at(x[columns] / parallel[rows], sine_of_latitude[rows])

    inside = np.abs(x) <= parallel[:, None] / 2
    positions = sampler.locate_picture((height, width), field)
    return positions.reshape(-1, 2).compress(inside.ravel(), axis=0)
