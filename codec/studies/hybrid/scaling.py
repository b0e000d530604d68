"""Lanczos-3 scaling of 8-bit pictures, in fixed point."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from viewlab.kernels.studies.hybrid import GAIN, first_pass, second_pass
from viewlab.video.frame import Frame, chroma_shape
from viewlab.video.sphere.trigonometry import sine

Bytes = NDArray[np.uint8]

_LOBES = 3
_CENTRED = 0.5
_ON_LEFT_LUMA = 0.25  # where the broadcast standards put a chroma sample within its own width


def scale_frame(frame: Frame, width: int, height: int) -> Frame:
    luma, *chroma = byte_planes(frame)
    small = chroma_shape(height, width)
    scaled = (scale_plane(plane, small, _ON_LEFT_LUMA) for plane in chroma)
    return Frame((scale_plane(luma, (height, width)), *scaled))


def byte_planes(frame: Frame) -> list[Bytes]:
    return [np.ascontiguousarray(plane, np.uint8) for plane in frame.planes]


def scale_plane(plane: Bytes, shape: tuple[int, int], siting: float = _CENTRED) -> Bytes:
    vertical = _filter(plane.shape[0], shape[0], _CENTRED)
    horizontal = _filter(plane.shape[1], shape[1], siting)
    # The order leaves the large picture untransposed.
    if shape[0] > plane.shape[0]:
        return second_pass(first_pass(plane.T, *horizontal).T, *vertical)
    return second_pass(first_pass(plane, *vertical).T, *horizontal).T.copy()


@lru_cache(maxsize=16)
def _filter(old: int, new: int, siting: float) -> tuple[NDArray[np.int32], NDArray[np.int16]]:
    """For each new sample, the first old one that it reads, and the weights from there on."""
    stretch = max(old / new, 1)
    centres = (np.arange(new)[:, None] + siting) * old / new - siting
    sources = np.floor(centres - _LOBES * stretch) + 1 + np.arange(2 * np.ceil(_LOBES * stretch))
    distances = np.maximum(np.abs(sources - centres) / stretch, 1e-6)
    weights = sine(distances / 2) * sine(distances / (2 * _LOBES)) / (distances * distances)
    # Rounding the running sums keeps the total exact.
    sums = np.where(distances < _LOBES, weights, 0).cumsum(axis=1)
    taps = np.diff(np.rint(GAIN * sums / sums[:, -1:]), prepend=0)
    return sources[:, 0].astype(np.int32), taps.astype(np.int16)
