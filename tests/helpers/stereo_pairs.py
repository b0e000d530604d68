"""Pairs of planes with a known shift, and known faults of brightness."""

import numpy as np
from scipy.ndimage import gaussian_filter


def shifted_pair(size, shift=(0, 0), blurs=(1, 3, 9)):
    """8-bit planes from 60 to 180, where right[y, x] is left[y + shift[1], x + shift[0]]."""
    (width, height), (dx, dy) = size, shift
    noise = np.random.default_rng(0).normal(size=(height + abs(dy) + 8, width + abs(dx) + 8))
    scene = sum(sigma * gaussian_filter(noise, sigma) for sigma in blurs)
    scene = np.rint(60 + 120 * (scene - scene.min()) / np.ptp(scene)).astype(np.uint8)
    left, right = scene[max(-dy, 0) :, max(-dx, 0) :], scene[max(dy, 0) :, max(dx, 0) :]
    return left[:height, :width].copy(), right[:height, :width].copy()


def vignetted(plane, loss):
    """The gain falls with the square of the radius, to 1 - `loss` at the corners."""
    y, x = np.ogrid[-1 : 1 : plane.shape[0] * 1j, -1 : 1 : plane.shape[1] * 1j]
    return np.rint(plane * (1 - loss * (x**2 + y**2) / 2)).astype(plane.dtype)
