"""Integer stand-ins for random numbers and the sine, and interpolation between samples."""

import zlib

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Integers = NDArray[np.signedinteger]

ONE = 1 << 16
"""The scale of fixed-point values: a length of one picture height, a full turn, a sine of 1."""
PHASES = 64
"""Positions between two samples."""

_BLOCK_SAMPLES = 1 << 17


def random_words(counter: range, *key: object) -> NDArray[np.uint32]:
    """Hashes of a counter. The key's text picks the series."""
    counts = np.arange(counter.start, counter.stop, dtype=np.uint32)
    return scramble(counts ^ np.uint32(zlib.crc32(repr(key).encode())))


def scramble(words: NDArray[np.uint32]) -> NDArray[np.uint32]:
    for multiplier in (0x9E3779B1, 0x85EBCA77, 0xC2B2AE3D):
        words = words * np.uint32(multiplier)
        words ^= words >> 15
    return words


def integer_sine(angle: int) -> int:
    """Bhaskara's rational approximation, which is within 0.002."""
    half = ONE // 2
    second_half, phase = divmod(angle % ONE, half)
    arch = phase * (half - phase)
    value = 16 * arch * ONE // (5 * half * half - 4 * arch)
    return -value if second_half else value


def row_blocks(rows: range, width: int) -> list[range]:
    """Even runs of rows that keep the working arrays small, whatever the picture size."""
    height = 2 * max(1, _BLOCK_SAMPLES // width // 2)
    return [rows[start : start + height] for start in range(0, len(rows), height)]


def _catmull_rom_weights() -> NDArray[np.int32]:
    t, n = np.arange(PHASES), PHASES
    cubics = [-t * (n - t) ** 2, 0 * t, t * (n * n + 4 * n * t - 3 * t * t), -t * t * (n - t)]
    weights = (np.array(cubics) * 128 + n**3 // 2) // n**3
    weights[1] = 256 - weights.sum(axis=0)
    return np.asarray(weights.T, np.int32)


_CUBIC_WEIGHTS = _catmull_rom_weights()


def sample_rows(image: Integers, periods: list[int], offsets: list[int], width: int) -> Integers:
    """Read `width` samples from each row of every channel, starting between samples.

    Each row repeats with its own period, and has its own offset in 1/PHASES of a sample.
    """
    window = np.empty((*image.shape[:2], width + 3), np.int32)
    for row, (period, offset) in enumerate(zip(periods, offsets, strict=True)):
        start, filled = (offset // PHASES - 1) % period, 0
        while filled < width + 3:
            run = image[:, row, start : min(period, start + width + 3 - filled)]
            window[:, row, filled : filled + run.shape[1]] = run
            start, filled = 0, filled + run.shape[1]
    weights = _CUBIC_WEIGHTS[[offset % PHASES for offset in offsets]]
    taps = sliding_window_view(window, width, axis=2)
    return np.asarray(np.einsum("crtx,rt->crx", taps, weights) + 128 >> 8)


def sample_points(image: Integers, x: Integers, y: Integers) -> Integers:
    """Bilinear samples of every channel at positions in 1/PHASES. The border extends outward."""
    channels, height, width = image.shape
    column, right = np.divmod(x.clip(0, PHASES * (width - 1) - 1).astype(np.int32), PHASES)
    row, below = np.divmod(y.clip(0, PHASES * (height - 1) - 1).astype(np.int32), PHASES)
    flat, corner = image.reshape(channels, -1), row * width + column
    upper, lower = (
        flat.take(index, axis=1) * (PHASES - right) + flat.take(index + 1, axis=1) * right
        for index in (corner, corner + width)
    )
    return np.asarray((upper * (PHASES - below) + lower * below + PHASES**2 // 2) // PHASES**2)
