"""How a frame holds the sphere: its projection, its size, and where each sample lies."""

import math
from dataclasses import dataclass

import numpy as np

from viewlab.support.errors import InputError
from viewlab.video.frame import MAX_LUMA_SAMPLES, MAX_SIDE, Frame, Plane
from viewlab.video.sphere.guard_bands import blend_guard_bands, with_guard_bands
from viewlab.video.sphere.names import CUBEMAPS, NamedProjection, ProjectionName
from viewlab.video.sphere.projections import (
    Cube,
    Cylinder,
    Directions,
    EquiAngularCube,
    GeneralisedCube,
    Indices,
    Projection,
)
from viewlab.video.sphere.trigonometry import Reals

_EQUIRECTANGULAR = Cylinder(equal_area=False)
_PROJECTIONS: dict[str, Projection] = {
    "erp": _EQUIRECTANGULAR,
    "perp": _EQUIRECTANGULAR,
    "eap": Cylinder(equal_area=True),
    "cmp": Cube(),
    "eac": EquiAngularCube(),
    "gcmp": GeneralisedCube(),
}
# A filter must not reach further beyond a face than the middle of the next one.
_MIN_CUBE_FACE = 16
_BLOCK = 8  # faces that are a multiple of it have their seam between two coding blocks


@dataclass(frozen=True)
class Layout:
    """A projection at a size, which leaves out the padding."""

    projection: ProjectionName
    width: int
    height: int
    other_padding: int | None = None  # where a file has other guard bands than JVET's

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
        if min(self.width, self.height) < 1 or max(width, height) > MAX_SIDE:
            return f"a frame of 2 to {MAX_SIDE} samples a side"
        if width * height > MAX_LUMA_SAMPLES:
            return f"a frame of at most {MAX_LUMA_SAMPLES} samples"
        face, rest = divmod(self.height, 2)
        if self.is_cube and (self.width != 3 * face or rest or face % 2 or face < _MIN_CUBE_FACE):
            return f"3x2 square faces with an even side of {_MIN_CUBE_FACE} or more, as in 576x384"
        return "an even width and height" if width % 2 or height % 2 else None

    @classmethod
    def of_frame(
        cls, projection: ProjectionName | NamedProjection, width: int, height: int
    ) -> "Layout":
        """The layout whose frames have this size, padding included."""
        named = NamedProjection.usual(projection) if isinstance(projection, str) else projection
        columns, rows = _added_by(named)
        other = None if named == NamedProjection.usual(named.name) else named.padding
        return cls(named.name, width - columns, height - rows, other)

    @property
    def named(self) -> NamedProjection:
        if self.other_padding is None:
            return NamedProjection.usual(self.projection)
        return NamedProjection(self.projection, self.other_padding)

    @property
    def mapping(self) -> Projection:
        return _PROJECTIONS[self.projection]

    @property
    def is_cube(self) -> bool:
        return isinstance(self.mapping, Cube)

    @property
    def padding(self) -> int:
        """The luma samples of each guard band: beside a panorama, or round a row of faces."""
        return self.named.padding

    @property
    def frame_size(self) -> tuple[int, int]:
        columns, rows = _added_by(self.named)
        return self.width + columns, self.height + rows

    @property
    def seam_row(self) -> int | None:
        """The frame's row above which a cubemap's picture breaks off."""
        return self.frame_size[1] // 2 if self.is_cube else None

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
    if projection in CUBEMAPS:
        face = _cube_face(width / 4, _BLOCK if projection == "gcmp" else 2)
        width, height = 3 * face, 2 * face
    return Layout(projection, width, height)


def layout_with_samples(projection: ProjectionName, count: float) -> Layout:
    """A layout of about so many samples. All projections round to the cubemap's number."""
    face = _cube_face(math.sqrt(count / 6), _BLOCK)
    if projection in CUBEMAPS:
        return Layout(projection, 3 * face, 2 * face)
    height = 2 * round(face * math.sqrt(3) / 2)
    return Layout(projection, 4 * round(6 * face * face / height / 4), height)  # VVC wraps by fours


def _cube_face(side: float, step: int) -> int:
    return max(_MIN_CUBE_FACE, step * round(side / step))


def _added_by(named: NamedProjection) -> tuple[int, int]:
    """The columns and rows that the padding adds to a frame."""
    return 2 * named.padding, 2 * named.padding * Cube.face_rows * (named.name in CUBEMAPS)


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

    @property
    def has_bands_round_faces(self) -> bool:
        return self.layout.is_cube and self.padding > 0

    def frame_rows(self, rows: Indices) -> Indices:
        """Where rows of the plane without padding lie in the frame's plane."""
        if not self.has_bands_round_faces:
            return rows
        return rows + self.padding * (1 + 2 * (rows // self.face_shape[0]))

    def crop(self, plane: Plane) -> Plane:
        if self.has_bands_round_faces:
            plane = plane[self.frame_rows(np.arange(self.shape[0]))]
        return plane[:, self.padding : plane.shape[1] - self.padding]

    def unpad(self, plane: Plane) -> Plane:
        """The plane as it is shown: a cubemap's guard bands are blended in, and others cut off."""
        cropped = self.crop(plane)
        if self.has_bands_round_faces:
            blend_guard_bands(cropped, plane, self.padding)
        return cropped

    def pad(self, plane: Plane) -> Plane:
        if self.has_bands_round_faces:
            return with_guard_bands(plane, self.padding)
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
