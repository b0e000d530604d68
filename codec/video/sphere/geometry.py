"""How a frame holds the sphere: its projection, its size, and where each sample lies."""

from dataclasses import dataclass

import numpy as np

from viewlab.support.errors import InputError
from viewlab.video.frame import MAX_LUMA_SAMPLES, MAX_SIDE, Frame, Plane
from viewlab.video.sphere.names import ProjectionName
from viewlab.video.sphere.projections import Cube, Cylinder, Directions, Indices, Projection
from viewlab.video.sphere.trigonometry import Reals

_EQUIRECTANGULAR = Cylinder(equal_area=False)
_PROJECTIONS: dict[str, Projection] = {
    "erp": _EQUIRECTANGULAR,
    "perp": _EQUIRECTANGULAR,
    "eap": Cylinder(equal_area=True),
    "cmp": Cube(equi_angular=False),
    "eac": Cube(equi_angular=True),
}
_PADDING = 8
# A filter must not reach further beyond a face than the middle of the next one.
_MIN_CUBE_FACE = 16


@dataclass(frozen=True)
class Layout:
    """A projection at a size, which leaves out the padding."""

    projection: ProjectionName
    width: int
    height: int

    def __post_init__(self) -> None:
        if self.projection not in _PROJECTIONS:
            known = ", ".join(_PROJECTIONS)
            raise InputError(f"the projection must be one of {known}, not {self.projection!r}")
        if need := self._unmet_need():
            raise InputError(f"{self.projection} needs {need}, not {self.width}x{self.height}")

    def __str__(self) -> str:
        return f"{self.projection} {self.width}x{self.height}"

    def _unmet_need(self) -> str | None:
        width, height = self.frame_size
        if min(self.width, height) < 1 or max(width, height) > MAX_SIDE:
            return f"a frame of 2 to {MAX_SIDE} samples a side"
        if width * height > MAX_LUMA_SAMPLES:
            return f"a frame of at most {MAX_LUMA_SAMPLES} samples"
        if self.is_cube and (2 * width != 3 * height or height % 4 or height < 2 * _MIN_CUBE_FACE):
            return f"3x2 square faces with an even side of {_MIN_CUBE_FACE} or more, as in 576x384"
        return "an even width and height" if width % 2 or height % 2 else None

    @classmethod
    def of_frame(cls, projection: ProjectionName, width: int, height: int) -> "Layout":
        """The layout whose frames have this size, padding included."""
        return cls(projection, width - 2 * _padding_of(projection), height)

    @property
    def mapping(self) -> Projection:
        return _PROJECTIONS[self.projection]

    @property
    def is_cube(self) -> bool:
        return isinstance(self.mapping, Cube)

    @property
    def padding(self) -> int:
        """The luma columns on each side that repeat the other side."""
        return _padding_of(self.projection)

    @property
    def frame_size(self) -> tuple[int, int]:
        return self.width + 2 * self.padding, self.height

    @property
    def panorama_size(self) -> tuple[int, int]:
        """The size of an ERP picture with as many samples around the equator."""
        return (2 * self.height, self.height) if self.is_cube else (self.width, self.height)

    def check(self, frame: Frame) -> None:
        """Refuse a frame of another size."""
        if (frame.width, frame.height) != self.frame_size:
            width, height = self.frame_size
            raise InputError(
                f"expected {self.projection} at {width}x{height}, not a picture of {frame}"
            )

    def grid(self, plane_index: int) -> "Grid":
        return Grid(self, subsampling=min(plane_index, 1))


def default_layout(projection: ProjectionName, source: Layout) -> Layout:
    """The layout in this projection with as many samples around the equator as the source."""
    width, height = source.panorama_size
    if isinstance(_PROJECTIONS.get(projection), Cube):
        face = max(_MIN_CUBE_FACE, 2 * round(width / 8))
        width, height = 3 * face, 2 * face
    return Layout(projection, width, height)


def _padding_of(projection: ProjectionName) -> int:
    return _PADDING if projection == "perp" else 0


def sample_centres(indices: Indices, count: float) -> Reals:
    """Where samples lie, from 0 to 1, when `count` of them share a length evenly."""
    return (indices + 0.5) / count


def column_centres(indices: Indices, count: float, subsampling: int) -> Reals:
    """Where columns lie, from 0 to 1. Chroma is on the even luma columns, as HEVC's default."""
    return (indices + _column_offset(subsampling)) / count


def _column_offset(subsampling: int) -> float:
    return 0.5 / (1 << subsampling)


@dataclass(frozen=True)
class Grid:
    """The samples of a layout's luma plane (`subsampling` 0) or chroma planes (1)."""

    layout: Layout
    subsampling: int

    @property
    def shape(self) -> tuple[int, int]:
        """The plane's rows and columns, without padding."""
        return self.layout.height >> self.subsampling, self.layout.width >> self.subsampling

    @property
    def face_shape(self) -> tuple[int, int]:
        height, width = self.shape
        return height // self.layout.mapping.face_rows, width // self.layout.mapping.face_columns

    @property
    def padding(self) -> int:
        return self.layout.padding >> self.subsampling

    def crop(self, plane: Plane) -> Plane:
        return plane[:, self.padding : plane.shape[1] - self.padding]

    def pad(self, plane: Plane) -> Plane:
        return np.pad(plane, ((0, 0), (self.padding, self.padding)), "wrap")

    def faces(self) -> list[tuple[slice, slice]]:
        """The rows and columns of each face in a plane without padding."""
        height, width = self.face_shape
        return [
            (slice(top, top + height), slice(left, left + width))
            for top in range(0, self.shape[0], height)
            for left in range(0, self.shape[1], width)
        ]

    def directions(self, face: int, rows: Indices, columns: Indices) -> Directions:
        """Where a face's samples lie on the sphere. They may be beyond its edges."""
        height, width = self.face_shape
        u, v = column_centres(columns, width, self.subsampling), sample_centres(rows, height)
        return self.layout.mapping.directions(face, u, v)

    def locate(self, directions: Directions) -> tuple[Indices, Reals, Reals]:
        """The face of each direction, and its row and column there, in fractions of a sample."""
        height, width = self.face_shape
        face, u, v = self.layout.mapping.locate(directions)
        return face, v * height - 0.5, u * width - _column_offset(self.subsampling)
