"""Trigonometry that gives the same bits on every machine. Angles are in turns.

Converted pictures feed the encoder, and the last bit of a library's sine varies between systems.
These series use only operations that IEEE 754 rounds exactly, and are good to 1e-11.
"""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

Reals = NDArray[np.float64]

_SINE_SERIES = [(-1) ** n / math.factorial(2 * n + 1) for n in range(9)]
_ARCTANGENT_SERIES = [(-1) ** n / (2 * n + 1) for n in range(7)]
_HALVINGS = 3


def sine(angle: ArrayLike) -> Reals:
    half_turns = 2 * np.asarray(angle, np.float64)
    nearest = np.rint(half_turns)
    return _odd_series(_SINE_SERIES, (half_turns - nearest) * math.pi * (1 - 2 * (nearest % 2)))


def cosine(angle: ArrayLike) -> Reals:
    return sine(np.add(angle, 0.25))


def tangent(angle: ArrayLike) -> Reals:
    return sine(angle) / cosine(angle)


def arctangent(y: Reals, x: Reals | float = 1.0) -> Reals:
    """The angle of the point (x, y), from -1/2 to 1/2."""
    # Adding the radius to x halves the angle, and the series is short for small angles.
    run, y_squared = np.abs(x) + np.finfo(np.float64).tiny, y * y
    for _ in range(_HALVINGS):
        run = run + np.sqrt(run * run + y_squared)
    angle = _odd_series(_ARCTANGENT_SERIES, y / run) * ((1 << _HALVINGS) / math.tau)
    return np.where(x < 0, np.copysign(0.5, y) - angle, angle)


def _odd_series(coefficients: list[float], x: Reals) -> Reals:
    square, total = x * x, np.zeros_like(x)
    for coefficient in reversed(coefficients):
        total *= square
        total += coefficient
    return total * x
