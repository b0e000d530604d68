"""Pictures as NumPy planes, and the format that a clip's pictures share."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import numpy as np
from numpy.typing import NDArray

from viewlab.support.arguments import checked_value
from viewlab.support.errors import InputError

Plane = NDArray[np.uint8 | np.uint16]

BIT_DEPTHS = range(8, 17)
MAX_SIDE = 16384
MAX_LUMA_SAMPLES = 16384 * 8192


@cache
def sample_type(bit_depth: int) -> np.dtype[np.uint8 | np.uint16]:
    return np.dtype("u1" if bit_depth == 8 else "u2")


def stored_type(bit_depth: int) -> np.dtype[np.uint8 | np.uint16]:
    """How files and hashes hold a sample: one byte at 8 bits, else two, the low one first."""
    return np.dtype("u1" if bit_depth == 8 else "<u2")


def chroma_shape(height: int, width: int) -> tuple[int, int]:
    return (height + 1) // 2, (width + 1) // 2


def check_size(width: int, height: int) -> None:
    if (
        not all(0 < side <= MAX_SIDE for side in (width, height))
        or width * height > MAX_LUMA_SAMPLES
    ):
        raise InputError(
            f"the picture size {width}x{height} is outside the limits of "
            f"1 to {MAX_SIDE} samples a side and {MAX_LUMA_SAMPLES} in all"
        )


def _checked_bit_depth(value: object) -> int:
    bit_depth: int = value if type(value) is int else checked_value("bit_depth", value, int)
    if bit_depth not in BIT_DEPTHS:
        raise InputError(f"the bit depth must be from 8 to 16, not {bit_depth}")
    return bit_depth


@dataclass(frozen=True)
class VideoFormat:
    width: int
    height: int
    fps: Fraction
    bit_depth: int = 8
    has_chroma: bool = True

    def __post_init__(self) -> None:
        _checked_bit_depth(self.bit_depth)
        check_size(self.width, self.height)
        if self.fps <= 0:
            raise InputError(f"the frame rate must be above 0, not {self.fps}")

    def __str__(self) -> str:
        return _describe(self.width, self.height, self.bit_depth, self.has_chroma)

    def check(self, frame: "Frame") -> None:
        """Refuse a frame of another size, depth or chroma format."""
        if str(frame) != str(self):
            raise InputError(f"expected a picture of {self}, not {frame}")


@dataclass(frozen=True, eq=False)
class Frame:
    """One picture: Y, U and V in 4:2:0, or Y alone. uint8 at 8 bits, uint16 above."""

    planes: tuple[Plane, ...]
    bit_depth: int = 8

    def __post_init__(self) -> None:
        if not isinstance(self.planes, tuple):
            planes = checked_value("planes", self.planes, Iterable[np.ndarray])
            object.__setattr__(self, "planes", tuple(planes))
        object.__setattr__(self, "bit_depth", _checked_bit_depth(self.bit_depth))
        if len(self.planes) not in (1, 3):
            raise InputError(f"a frame has planes (Y, U, V) or (Y,), not {len(self.planes)} planes")
        for name, plane in zip("YUV", self.planes, strict=False):
            self._check_plane(name, plane)

    def _check_plane(self, name: str, plane: object) -> None:
        if not isinstance(plane, np.ndarray) or plane.ndim != 2 or plane.size == 0:
            raise InputError(f"the {name} plane must be a two-dimensional NumPy array with samples")
        dtype = sample_type(self.bit_depth)
        if plane.dtype != dtype:
            raise InputError(
                f"the {name} plane must be {dtype} at {self.bit_depth} bits, not {plane.dtype}"
            )
        if name != "Y" and plane.shape != (shape := chroma_shape(*self.planes[0].shape)):
            raise InputError(
                f"the {name} plane must have the 4:2:0 shape {shape}, not {plane.shape}"
            )
        # The kernels index tables by sample value, so an excess must never reach them.
        if self.bit_depth < 8 * dtype.itemsize and (highest := int(plane.max())) >> self.bit_depth:
            raise InputError(
                f"the {name} plane holds the value {highest}, too large for {self.bit_depth} bits"
            )

    def __str__(self) -> str:
        return _describe(self.width, self.height, self.bit_depth, self.has_chroma)

    @property
    def width(self) -> int:
        return int(self.planes[0].shape[1])

    @property
    def height(self) -> int:
        return int(self.planes[0].shape[0])

    @property
    def has_chroma(self) -> bool:
        return len(self.planes) == 3

    def at_bit_depth(self, bit_depth: int) -> "Frame":
        """Convert as HM does: shift up, or round and clip on the way down."""
        bit_depth = _checked_bit_depth(bit_depth)
        if bit_depth == self.bit_depth:
            return self
        dtype = sample_type(bit_depth)
        planes = []
        for plane in self.planes:
            widened = plane.astype(np.uint32) << bit_depth
            rounded = (widened + (1 << self.bit_depth - 1)) >> self.bit_depth
            planes.append(np.minimum(rounded, (1 << bit_depth) - 1).astype(dtype))
        return Frame(tuple(planes), bit_depth)

    def to_bytes(self) -> bytes:
        """The planes one after another, as a raw YUV file holds them."""
        dtype = stored_type(self.bit_depth)
        return b"".join(np.ascontiguousarray(plane, dtype).data for plane in self.planes)

    def digest(self) -> str:
        """The MD5 of `to_bytes`, in hexadecimal."""
        return hashlib.md5(self.to_bytes(), usedforsecurity=False).hexdigest()


def _describe(width: int, height: int, bit_depth: int, has_chroma: bool) -> str:
    return f"{width}x{height} {bit_depth}-bit {'4:2:0' if has_chroma else '4:0:0'}"


def luma_of(frame: Frame) -> Frame:
    return Frame(frame.planes[:1], frame.bit_depth)


def columns_of(frame: Frame, picked: NDArray[np.bool_]) -> Frame:
    """The `picked` luma columns of a frame, with the chroma that lies on them."""
    luma, *chroma = frame.planes
    return Frame((luma[:, picked], *(plane[:, picked[::2]] for plane in chroma)), frame.bit_depth)
