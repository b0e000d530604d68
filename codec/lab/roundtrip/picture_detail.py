"""One picture of an encode in detail: its partition, and the bits and PSNR of each CTU."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from viewlab.codecs.hevc.decoder.output import DecodedPicture
from viewlab.codecs.hevc.decoder.pipeline import inspect
from viewlab.metrics.psnr import LOSSLESS_PSNR, psnr_from_mse
from viewlab.results.jpeg_text import JpegText, jpeg_text
from viewlab.video.frame import Frame

_MAX_IMAGE_SIDE = 960
_MAX_ENLARGEMENT = 3

_Side = Annotated[int, Field(gt=0)]


class PictureKey(NamedTuple):
    layer: str
    position: int  # in display order


@dataclass(frozen=True)
class PictureDetail:
    """`ctu_bits` and `ctu_psnr_y` are in raster order. `jpeg` shows the partition."""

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

    def __post_init__(self) -> None:
        count = self.ctu_columns * -(-self.height // self.ctu_size)
        if not len(self.ctu_bits) == len(self.ctu_psnr_y) == count:
            raise ValueError(f"expected the bits and PSNR of {count} CTUs")

    @property
    def ctu_columns(self) -> int:
        return -(-self.width // self.ctu_size)


class DetailMeter:
    """Keeps one picture's source, and inspects the stream apart from the timed decode."""

    def __init__(self, key: PictureKey | None) -> None:
        self._key = key
        self._source: Frame | None = None

    def add(self, picture: DecodedPicture, source: Frame) -> None:
        if (picture.layer, picture.index) == self._key:
            self._source = source

    def detail(self, stream: Path) -> PictureDetail | None:
        """None if the stream has no such picture."""
        if self._source is None:
            return None
        from viewlab.lab.block_maps.canvas import Canvas
        from viewlab.lab.block_maps.maps import draw_partition

        picture = next(of for of in inspect(stream) if (of.layer, of.index) == self._key)
        frame = picture.frame
        scale = _MAX_IMAGE_SIDE / max(frame.width, frame.height)
        canvas = Canvas(picture, min(int(scale), _MAX_ENLARGEMENT) or scale)
        draw_partition(canvas)
        errors = np.subtract(self._source.planes[0], frame.planes[0], dtype=np.int32) ** 2
        tops, lefts = (np.arange(0, side, picture.ctu_size) for side in errors.shape)
        sums = np.add.reduceat(np.add.reduceat(errors, tops, dtype=np.int64), lefts, axis=1)
        areas = np.outer(np.diff(tops, append=frame.height), np.diff(lefts, append=frame.width))
        return PictureDetail(
            layer=picture.layer,
            index=picture.index,
            slice_type=picture.slice_type,
            bits=picture.bits,
            psnr_y=psnr_from_mse(float(errors.mean()), frame.bit_depth),
            width=frame.width,
            height=frame.height,
            ctu_size=picture.ctu_size,
            ctu_bits=picture.ctu_bits.ravel().tolist(),
            ctu_psnr_y=_psnrs(sums / areas, frame.bit_depth),
            jpeg=jpeg_text(canvas.pixels),
        )


def _psnrs(errors: NDArray[np.float64], bit_depth: int) -> list[float]:
    """Each one's PSNR, to a hundredth of a decibel."""
    with np.errstate(divide="ignore"):
        decibels = psnr_from_mse(1, bit_depth) - 10 * np.log10(errors.ravel())
    return list(np.minimum(decibels, LOSSLESS_PSNR).round(2).tolist())
