"""Reads a projected plane in any direction, with Lanczos-3 for luma and Lanczos-2 for chroma.

Each face is first given a margin of what lies beyond its edges on the sphere, so that the filter
sees no seam, pole or cube edge. The extended faces are stacked in one plane, the atlas.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from viewlab.kernels.sphere.resample import GAIN, PHASES, resample
from viewlab.video.frame import Frame, Plane, sample_type
from viewlab.video.sphere.geometry import Grid, Layout
from viewlab.video.sphere.projections import Directions, Indices
from viewlab.video.sphere.trigonometry import sine

Positions = NDArray[np.int32]
"""Places in an atlas. The last axis holds x and y, in 1/PHASES of a sample."""
DirectionField = Callable[[Indices, Indices], Directions]
"""Gives the directions of a picture's samples from their rows and columns."""
FilterName = Literal["lanczos", "bilinear"]

_LUMA_LOBES, _CHROMA_LOBES = 3, 2
_STRIP_SAMPLES = 1 << 15
# A margin is interpolated close to the next face's edge, so it depends on that face's margin.
_MARGIN_PASSES = 2


def lanczos_filters(lobes: int) -> NDArray[np.int16]:
    """The taps of each phase, which sum to GAIN."""
    distances = np.arange(1 - lobes, lobes + 1) - np.arange(PHASES)[:, None] / PHASES
    taps = np.zeros_like(distances)
    taps[0, lobes - 1] = 1
    between = distances[1:]
    taps[1:] = sine(between / 2) * sine(between / (2 * lobes)) / (between * between)
    # Rounding the running sums keeps the total exact.
    sums = taps.cumsum(axis=1)
    return np.asarray(np.diff(np.rint(GAIN * sums / sums[:, -1:]), prepend=0), np.int16)


def bilinear_filters(lobes: int) -> NDArray[np.int16]:
    """The two taps of each phase, among as many as `lanczos_filters` has."""
    distances = np.arange(1 - lobes, lobes + 1) * PHASES - np.arange(PHASES)[:, None]
    return np.asarray((PHASES - np.abs(distances)).clip(0) * GAIN // PHASES, np.int16)


_FILTERS = {"lanczos": lanczos_filters, "bilinear": bilinear_filters}


class Sampler:
    """Samples the planes of one grid."""

    def __init__(self, grid: Grid, filter: FilterName = "lanczos") -> None:
        self._grid = grid
        self._margin = _CHROMA_LOBES if grid.subsampling else _LUMA_LOBES
        self._filters = _FILTERS[filter](self._margin)
        in_margin = np.pad(np.zeros(grid.face_shape, bool), self._margin, constant_values=True)
        self._extended_height = len(in_margin)
        self._margin_rows, self._margin_columns = in_margin.nonzero()
        rows, columns = self._margin_rows - self._margin, self._margin_columns - self._margin
        self._margin_sources = np.stack(
            [self.locate(grid.directions(face, rows, columns)) for face in range(len(grid.faces()))]
        )

    def locate(self, directions: Directions) -> Positions:
        face, row, column = self._grid.locate(directions)
        x, y = column + self._margin, row + (face * self._extended_height + self._margin)
        return np.asarray(np.rint(np.stack(np.broadcast_arrays(x, y), axis=-1) * PHASES), np.int32)

    def locate_picture(self, shape: tuple[int, int], field: DirectionField) -> Positions:
        """The positions of a whole picture, worked out in strips to keep the memory small."""
        height, width = shape
        positions = np.empty((height, width, 2), np.int32)
        step = max(1, _STRIP_SAMPLES // width)
        for top in range(0, height, step):
            rows, columns = np.ogrid[top : min(top + step, height), :width]
            positions[top : top + step] = self.locate(field(rows, columns))
        return positions

    def sample(self, plane: Plane, positions: Positions, bit_depth: int) -> Plane:
        """A frame's plane at these positions."""
        faces = self._extended_faces(self._grid.unpad(plane), bit_depth)
        return self._read(faces, positions, bit_depth).astype(sample_type(bit_depth), copy=False)

    def _extended_faces(self, plane: Plane, bit_depth: int) -> NDArray[np.uint16]:
        faces = np.stack(
            [np.pad(plane[face], self._margin, "edge") for face in self._grid.faces()],
            dtype=np.uint16,
        )
        for _ in range(_MARGIN_PASSES):
            margins = self._read(faces, self._margin_sources, bit_depth)
            faces[:, self._margin_rows, self._margin_columns] = margins
        return faces

    def _read(
        self, faces: NDArray[np.uint16], positions: Positions, bit_depth: int
    ) -> NDArray[np.uint16]:
        atlas = np.ascontiguousarray(faces).reshape(-1, faces.shape[-1])
        samples = resample(atlas, positions.reshape(-1, 2), self._filters, bit_depth)
        return samples.reshape(positions.shape[:-1])


@lru_cache(maxsize=16)
def _sampler_of(grid: Grid, filter: FilterName) -> Sampler:
    return Sampler(grid, filter)


class Resampler:
    """Reads frames of a layout at positions that are worked out once, on first use."""

    def __init__(
        self,
        source: Layout,
        locate: Callable[[Sampler, int], Positions],
        filter: FilterName = "lanczos",
    ) -> None:
        """Takes `locate`, which gives the positions for a sampler and its subsampling."""
        self._source, self._filter = source, filter
        self._locate = locate
        self._positions: dict[int, Positions] = {}

    def __call__(self, frame: Frame) -> list[Plane]:
        self._source.check(frame)
        planes = []
        for index, plane in enumerate(frame.planes):
            grid = self._source.grid(index)
            sampler = _sampler_of(grid, self._filter)
            if grid.subsampling not in self._positions:
                self._positions[grid.subsampling] = self._locate(sampler, grid.subsampling)
            planes.append(sampler.sample(plane, self._positions[grid.subsampling], frame.bit_depth))
        return planes
