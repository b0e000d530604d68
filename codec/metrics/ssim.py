"""SSIM (Wang, Bovik, Sheikh and Simoncelli, 2004) and MS-SSIM (Wang et al., 2003), on luma."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from viewlab.metrics.psnr import LOSSLESS_PSNR, comparable
from viewlab.support.errors import InputError
from viewlab.video.frame import Frame, VideoFormat

_WINDOW = 11
_SIGMA = 1.5
_BELL = np.exp(-0.5 * ((np.arange(_WINDOW) - _WINDOW // 2) / _SIGMA) ** 2)
_TAPS = _BELL / _BELL.sum()
_K1, _K2 = 0.01, 0.03
_SCALE_WEIGHTS = (0.0448, 0.2856, 0.3001, 0.2363, 0.1333)

_Samples = NDArray[np.float64]


def ssim(reference: Frame, test: Frame) -> float:
    """The mean SSIM of luma, over all windows that lie inside the picture."""
    return _similarities(*_lumas(reference, test))[0]


def ms_ssim(reference: Frame, test: Frame) -> float:
    """Multi-scale SSIM. Scales smaller than the window leave their weight to the others."""
    first, second, peak = _lumas(reference, test)
    scales = [_similarities(first, second, peak)]
    while len(scales) < len(_SCALE_WEIGHTS) and (min(first.shape) + 1) // 2 >= _WINDOW:
        first, second = _halved(first), _halved(second)
        scales.append(_similarities(first, second, peak))
    terms = [structure for _, structure in scales[:-1]] + [scales[-1][0]]
    weights = np.array(_SCALE_WEIGHTS[: len(terms)])
    weights *= sum(_SCALE_WEIGHTS) / weights.sum()
    return float(np.prod(np.maximum(terms, 0) ** weights))


SIMILARITIES = {"ssim": ssim, "ms_ssim": ms_ssim}


def check_ssim(pictures: Frame | VideoFormat) -> None:
    if min(pictures.width, pictures.height) < _WINDOW:
        raise InputError(f"SSIM needs at least {_WINDOW}x{_WINDOW} samples, not {pictures}")


def in_decibels(similarity: float) -> float:
    return -10 * math.log10(1 - similarity) if similarity < 1 else LOSSLESS_PSNR


def _lumas(reference: Frame, test: Frame) -> tuple[_Samples, _Samples, int]:
    reference, test = comparable(reference, test)
    check_ssim(test)
    first, second = (frame.planes[0].astype(np.float64) for frame in (reference, test))
    return first, second, (1 << test.bit_depth) - 1


def _similarities(first: _Samples, second: _Samples, peak: int) -> tuple[float, float]:
    """SSIM, and SSIM without its luminance term."""
    c1, c2 = (_K1 * peak) ** 2, (_K2 * peak) ** 2
    first_mean, second_mean = _windowed(first), _windowed(second)
    product, squares = first_mean * second_mean, first_mean**2 + second_mean**2
    covariance = _windowed(first * second) - product
    variances = _windowed(first**2 + second**2) - squares
    structure = (2 * covariance + c2) / (variances + c2)
    luminance = (2 * product + c1) / (squares + c1)
    return float((luminance * structure).mean()), float(structure.mean())


def _windowed(samples: _Samples) -> _Samples:
    """The window's means. SciPy is avoided: its BLAS never loads once memory is full."""
    for axis in (0, 1):
        samples = np.einsum("ijk,k->ij", sliding_window_view(samples, _WINDOW, axis), _TAPS)
    return samples


def _halved(samples: _Samples) -> _Samples:
    even = np.pad(samples, [(0, side % 2) for side in samples.shape], mode="edge")
    rows = even[::2] + even[1::2]
    return (rows[:, ::2] + rows[:, 1::2]) / 4
