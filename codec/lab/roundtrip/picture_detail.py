"""Measures one picture of an encode CTU by CTU, and draws its partition."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from viewlab.codecs.common.pictures import DecodedPicture, InspectedPicture, OutputPicture
from viewlab.codecs.common.unit_boxes import boxes_of
from viewlab.metrics.psnr import LOSSLESS_PSNR, psnr_from_mse
from viewlab.results.figures import EncodeResult
from viewlab.results.jpeg_text import jpeg_text
from viewlab.results.picture_detail import CtuStrip, PictureDetail
from viewlab.studies.common.coding import Meter
from viewlab.video.frame import Frame, columns_of

_MAX_IMAGE_SIDE = 960
_MAX_ENLARGEMENT = 3


class PictureKey(NamedTuple):
    layer: str
    position: int  # in display order


class DetailMeter(Meter):
    """Keeps one picture's original, and inspects the stream apart from the timed decode."""

    def __init__(
        self,
        key: PictureKey | None,
        inspect: Callable[[], Iterator[InspectedPicture]],
        close_up: Callable[[int], NDArray[np.bool_]] | None,
    ) -> None:
        self._key, self._inspect, self._close_up = key, inspect, close_up
        self._original: Frame | None = None

    def add_decoded(self, picture: OutputPicture, original: Frame) -> Mapping[str, float]:
        if isinstance(picture, DecodedPicture) and (picture.layer, picture.index) == self._key:
            self._original = original
        return {}

    def complete(self, result: EncodeResult) -> EncodeResult:
        return replace(result, detail=self._detail(self._original)) if self._original else result

    def _detail(self, original: Frame) -> PictureDetail:
        from viewlab.lab.block_maps.canvas import Canvas
        from viewlab.lab.block_maps.maps import draw_partition

        picture = next(of for of in self._inspect() if (of.layer, of.index) == self._key)
        frame = picture.frame
        scale = _MAX_IMAGE_SIDE / max(frame.width, frame.height)
        canvas = Canvas(picture, min(int(scale), _MAX_ENLARGEMENT) or scale)
        draw_partition(canvas)
        errors = np.subtract(original.planes[0], frame.planes[0], dtype=np.int32) ** 2
        tops, lefts = (np.arange(0, side, picture.ctu_size) for side in errors.shape)
        sums = np.add.reduceat(np.add.reduceat(errors, tops, dtype=np.int64), lefts, axis=1)
        areas = np.outer(np.diff(tops, append=frame.height), np.diff(lefts, append=frame.width))
        columns = np.flatnonzero(self._close_up(picture.ctu_size) if self._close_up else [])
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
            strips=tuple(_strip(picture, original, int(column)) for column in columns),
        )


def _strip(picture: InspectedPicture, original: Frame, column: int) -> CtuStrip:
    from viewlab.lab.block_maps.canvas import image_of

    left, size = column * picture.ctu_size, picture.ctu_size

    def cut(frame: Frame) -> str:
        part = columns_of(frame, np.arange(frame.width) // size == column)
        return jpeg_text(np.asarray(image_of(part, (part.width, part.height))), is_fine=True)

    units = picture.coding_units[picture.coding_units["x"] // size == column]
    is_intra = np.isin(units["mode"], [picture.MODES.index(mode) for mode in ("intra", "ibc")])
    rows = np.column_stack([boxes_of(units) - (left, 0, 0, 0), is_intra])
    return CtuStrip(column, cut(original), cut(picture.frame), list(map(tuple, rows.tolist())))


def _psnrs(errors: NDArray[np.float64], bit_depth: int) -> list[float]:
    """The PSNR of each mean squared error, to a hundredth of a decibel."""
    with np.errstate(divide="ignore"):
        decibels = psnr_from_mse(1, bit_depth) - 10 * np.log10(errors.ravel())
    return list(np.minimum(decibels, LOSSLESS_PSNR).round(2).tolist())
