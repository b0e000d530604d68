"""Brings pictures as files hold them to 4:2:0 of an even size, in integer arithmetic."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from viewlab.support.errors import InputError
from viewlab.video.appearance import Appearance
from viewlab.video.frame import Frame, check_size, sample_type

Samples = NDArray[np.integer[Any]]
Sampling = Literal["4:0:0", "4:1:1", "4:2:0", "4:2:2", "4:4:4", "RGB"]

SAMPLINGS: dict[str, Sampling] = {
    "400": "4:0:0",
    "411": "4:1:1",
    "420": "4:2:0",
    "422": "4:2:2",
    "444": "4:4:4",
}
# Luma rows and columns to each chroma sample.
CHROMA_STEPS: dict[Sampling, tuple[int, int]] = {
    "4:1:1": (1, 4),
    "4:2:0": (2, 2),
    "4:2:2": (1, 2),
    "4:4:4": (1, 1),
}
# ITU-R BT.709, section 3, in 1/65536. The rows add up to exactly 1, 0 and 0, so grey stays grey.
_BT709 = ((13933, 46871, 4732), (-7509, -25259, 32768), (32768, -29763, -3005))
_LIMITED_RANGE = ((16, 219), (128, 224), (128, 224))
_BAND_ROWS = 64


@dataclass(frozen=True)
class SampleLayout:
    """How a file holds each picture."""

    width: int
    height: int
    bit_depth: int
    sampling: Sampling
    # These only add to `conversions`, and may differ between the pictures of a clip.
    has_alpha: bool = field(default=False, compare=False)
    appearance: Appearance = field(default=Appearance(), compare=False)

    def __post_init__(self) -> None:
        check_size(self.width, self.height)

    def __str__(self) -> str:
        return f"{self.width}x{self.height} {self.bit_depth}-bit {self.sampling}"

    @property
    def even_size(self) -> tuple[int, int]:
        return self.width + self.width % 2, self.height + self.height % 2

    @property
    def plane_shapes(self) -> list[tuple[int, int]]:
        luma = (self.height, self.width)
        if self.sampling == "4:0:0":
            return [luma]
        rows, columns = CHROMA_STEPS.get(self.sampling, (1, 1))
        return [luma] + 2 * [(-(-self.height // rows), -(-self.width // columns))]

    @property
    def frame_bytes(self) -> int:
        samples = sum(rows * columns for rows, columns in self.plane_shapes)
        return samples if self.bit_depth == 8 else 2 * samples

    def conversions(self, *, is_depth: bool) -> list[str]:
        """In words, what `to_frame` changes or passes over."""
        changes = []
        if not is_depth and self.sampling != "4:2:0":
            how = {
                "RGB": "BT.709, limited range, chroma averaged",
                "4:0:0": "luma as it is, neutral chroma",
            }.get(self.sampling, "chroma averaged")
            changes.append(f"converted {self.sampling} to 4:2:0 ({how})")
        if self.even_size != (self.width, self.height):
            width, height = self.even_size
            changes.append(f"padded {self.width}x{self.height} to {width}x{height} (edge repeated)")
        if self.has_alpha:
            changes.append("dropped alpha")
        appearance = self.appearance
        if is_depth:  # a depth map has no colours, and always uses the full range
            appearance = Appearance(appearance.scan, others=appearance.others)
        return changes + appearance.remarks()

    def to_frame(self, planes: Sequence[Samples], *, is_depth: bool) -> Frame:
        """The planes as a frame: a texture as 4:2:0, and a depth map as luma alone."""
        if self.sampling == "RGB":
            planes = _grey(planes) if is_depth else _yuv_by_bands(planes, self.bit_depth)
        converted = [self._fit(planes[0])]
        if not is_depth:
            converted += self._chroma(planes[1:])
        dtype = sample_type(self.bit_depth)
        return Frame(
            tuple(np.ascontiguousarray(plane, dtype) for plane in converted), self.bit_depth
        )

    def _chroma(self, planes: Sequence[Samples]) -> list[Samples]:
        if self.sampling == "4:2:0":
            return list(planes)
        if self.sampling == "4:0:0":
            width, height = self.even_size
            neutral = 1 << self.bit_depth - 1
            return [np.full((height // 2, width // 2), neutral, np.uint16) for _ in "UV"]
        columns = CHROMA_STEPS.get(self.sampling, (1, 1))[1]
        return [halve(self._fit(plane.repeat(columns, axis=1))) for plane in planes]

    def _fit(self, plane: Samples) -> Samples:
        plane = plane[:, : self.width]
        if self.even_size == (self.width, self.height):
            return plane
        return np.pad(plane, ((0, self.height % 2), (0, self.width % 2)), mode="edge")


def halve(plane: Samples) -> Samples:
    """The rounded mean of each two by two samples."""
    rows = np.add(plane[0::2], plane[1::2], dtype=np.int32)
    return np.asarray((rows[:, 0::2] + rows[:, 1::2] + 2) >> 2)


def rgb_to_yuv(planes: Sequence[Samples], bit_depth: int) -> list[Samples]:
    """Converts full-range RGB to limited-range BT.709 of the same depth and size."""
    red, green, blue = (plane.astype(np.int64) for plane in planes)
    unit = ((1 << bit_depth) - 1) << 16
    scale = 1 << bit_depth - 8
    return [
        ((kr * red + kg * green + kb * blue) * (span * scale) + unit // 2) // unit + offset * scale
        for (kr, kg, kb), (offset, span) in zip(_BT709, _LIMITED_RANGE, strict=True)
    ]


def _yuv_by_bands(planes: Sequence[Samples], bit_depth: int) -> list[Samples]:
    """Converts RGB band by band, since a large picture's 64-bit sums would take gigabytes."""
    yuv = np.empty((3, *planes[0].shape), sample_type(bit_depth))
    for top in range(0, len(planes[0]), _BAND_ROWS):
        band = slice(top, top + _BAND_ROWS)
        yuv[:, band] = rgb_to_yuv([plane[band] for plane in planes], bit_depth)
    return list(yuv)


def _grey(planes: Sequence[Samples]) -> Sequence[Samples]:
    if not all(np.array_equal(planes[0], plane) for plane in planes[1:]):
        raise InputError("a depth map must be grey, but this one has colours")
    return planes[:1]
