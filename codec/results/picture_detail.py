"""One picture of an encode in detail: its partition, and the bits and PSNR of each CTU."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from viewlab.results.jpeg_text import JpegText

_Side = Annotated[int, Field(gt=0)]


@dataclass(frozen=True)
class CtuStrip:
    """A column of CTUs, in the `original` and as it is `decoded`.

    `units` are its CUs: x and y within the strip, width, height, and 1 for intra or 0 for inter.
    """

    column: int
    original: JpegText
    decoded: JpegText
    units: list[tuple[int, int, int, int, int]]


@dataclass(frozen=True)
class PictureDetail:
    """A picture's bits and PSNR by CTU in raster order, and a `jpeg` of its partition."""

    layer: str
    index: int
    slice_type: str
    bits: int
    psnr_y: float
    width: _Side
    height: _Side
    ctu_size: _Side
    ctu_bits: list[int]
    ctu_psnr_y: list[float]
    jpeg: JpegText
    strips: tuple[CtuStrip, ...] = ()  # the columns from which the report takes its close-ups

    def __post_init__(self) -> None:
        count = self.ctu_columns * -(-self.height // self.ctu_size)
        if not len(self.ctu_bits) == len(self.ctu_psnr_y) == count:
            raise ValueError(f"expected the bits and PSNR of {count} CTUs")
        if not all(0 <= strip.column < self.ctu_columns for strip in self.strips):
            raise ValueError("a strip lies outside its picture")

    @property
    def ctu_columns(self) -> int:
        return -(-self.width // self.ctu_size)

    def has_ctus_of(self, other: "PictureDetail") -> bool:
        same_size = (self.width, self.height) == (other.width, other.height)
        return same_size and self.ctu_size == other.ctu_size

    def corner_of(self, ctu: int) -> tuple[int, int]:
        """x and y of the CTU at a raster position."""
        row, column = divmod(ctu, self.ctu_columns)
        return column * self.ctu_size, row * self.ctu_size
