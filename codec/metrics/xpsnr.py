"""XPSNR of luma (Helmrich et al., 2020), from FFmpeg's filter `xpsnr`."""

import math
from dataclasses import replace
from statistics import fmean
from typing import Any

import av
import numpy as np
from numpy.typing import NDArray

from viewlab.metrics.comparing_filter import (
    ComparingFilter,
    next_depth,
    pixel_format,
    require_filter,
)
from viewlab.metrics.psnr import LOSSLESS_PSNR
from viewlab.metrics.scorer import Scorer, Scores
from viewlab.support.errors import InputError
from viewlab.video.frame import Frame, VideoFormat, luma_of, stored_type

_FILTER = "xpsnr"
_FIGURE = "lavfi.xpsnr.xpsnr.y"
_FAMILY = "gray"
_BIT_DEPTHS = (8, 9, 10, 12, 14)  # it takes 16 too, but reads those samples as signed
# A smaller picture has no blocks to weigh, and the filter gives its plain PSNR.
_MIN_SAMPLES = 45 * 45


def check_xpsnr(format: VideoFormat) -> None:
    require_filter(_FILTER, "XPSNR")
    if format.width * format.height < _MIN_SAMPLES:
        raise InputError(f"XPSNR needs at least {_MIN_SAMPLES} samples of luma, not {format}")
    if format.width % 2 or format.height % 2:  # the filter may read samples two by two
        raise InputError(f"XPSNR needs an even width and height, not {format}")
    if format.bit_depth > _BIT_DEPTHS[-1]:
        raise InputError(f"XPSNR takes at most {_BIT_DEPTHS[-1]} bits, not {format}")


class XpsnrScorer(Scorer):
    def __init__(self, format: VideoFormat) -> None:
        self._format = replace(format, bit_depth=next_depth(format.bit_depth, _BIT_DEPTHS))
        self._filter = ComparingFilter(_FILTER, self._format, _FAMILY)
        self._figures: list[float] = []

    def add(self, reference: Frame, test: Frame) -> None:
        # The weights come from the first input, so unlike libvmaf it gets the original.
        said = self._filter.compare([self._picture(reference), self._picture(test)])
        self._figures.append(float(said[_FIGURE]))

    def finish(self) -> Scores:
        self._filter.close()
        pictures = [min(figure, LOSSLESS_PSNR) for figure in self._figures]
        return Scores(pictures, min(self._pooled(), LOSSLESS_PSNR))

    def _pooled(self) -> float:
        """The filter's rule: the mean root of the weighted errors, or below 1 the mean in dB."""
        format = self._format
        full_scale = format.width * format.height * ((1 << format.bit_depth) - 1) ** 2
        errors = (round(full_scale / 10 ** (figure / 10)) for figure in self._figures)
        root = fmean(map(math.sqrt, errors))
        return 10 * math.log10(full_scale / root**2) if root >= 1 else fmean(self._figures)

    def _picture(self, frame: Frame) -> av.VideoFrame:
        """Above 8 bits, the filter misreads a test picture whose rows are padded."""
        bit_depth = self._format.bit_depth
        luma = luma_of(frame).at_bit_depth(bit_depth).planes[0]
        packed: NDArray[Any] = np.array(luma, stored_type(bit_depth), order="C")
        return av.VideoFrame.from_numpy_buffer(packed, pixel_format(_FAMILY, bit_depth))
