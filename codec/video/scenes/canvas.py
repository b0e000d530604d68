"""What materials are painted with: fractal noise, grids and soft-edged masks."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from viewlab.video.scenes.arithmetic import ONE, Integers, random_words, scramble

FULL = 256
"""A mask's value where it covers a sample wholly. Noise stays within about FULL either way."""
COLOUR_BITS = 12

_SMOOTHSTEP = np.array([t * t * (3 * FULL - 2 * t) // FULL**2 for t in range(FULL)], np.int32)


def percent(value: int) -> int:
    return value * ONE // 100


def colour(red: int, green: int, blue: int) -> Integers:
    return np.array([[[value << COLOUR_BITS - 8]] for value in (red, green, blue)], np.int32)


def mix(under: Integers, over: Integers, mask: Integers) -> Integers:
    return np.asarray(under + (over - under) * mask.clip(0, FULL) // FULL)


def shade(paint: Integers, light: Integers) -> Integers:
    """Brighten by `light` / FULL, or darken where it is negative."""
    return paint * (FULL + light) // FULL


class Paint(NamedTuple):
    rgb: Integers
    opacity: Integers | int = FULL


class SceneGrid(NamedTuple):
    tone: Integers
    """A random value for each cell."""
    side: Integers
    """The distance to the cell's left or right edge."""
    end: Integers
    """The distance to its upper or lower edge."""


@dataclass(frozen=True)
class SceneCanvas:
    """The surface coordinates of some rows of samples. Frequencies are in cells per ONE."""

    u: Integers
    """A single row where all rows are alike."""
    v: Integers
    """One value for each row."""
    sample_width: Integers
    """For each row, how much of the surface one sample covers. Finer detail would alias."""
    sample_height: Integers
    laps: int
    """The surface repeats sideways after this many times ONE."""

    def displaced(self, sideways: Integers) -> "SceneCanvas":
        return replace(self, u=self.u + sideways)

    def noise(
        self, key: str, across: int, down: int, octaves: int = 10, gain: int = 60
    ) -> Integers:
        """Value noise. Each octave has twice the frequency and `gain` percent of the strength."""
        total = np.zeros_like(self.u + self.v, np.int32)
        strength = FULL
        for octave in range(octaves):
            samples_per_cell = FULL * ONE // (self.sample_width * (across << octave))
            weight = strength * (samples_per_cell - FULL).clip(0, FULL) // FULL
            if not weight.any():
                break
            total += weight.astype(np.int32) * self._octave(key, across << octave, down << octave)
            strength = strength * gain // 100
        return total // FULL

    def _octave(self, key: str, across: int, down: int) -> Integers:
        cells = across * self.laps
        column, right = _cell_and_ease(self.u * across)
        row, below = _cell_and_ease(self.v * down)
        upper, lower = (_lattice(key, cells, rows[:, 0]) for rows in (row, row + 1))
        line = mix(upper, lower, below)
        left_values, right_values = (
            _pick(values, column) for values in (line, np.roll(line, -1, 1))
        )
        return mix(left_values, right_values, right)

    def grid(self, key: str, across: int, down: int, *, staggered: bool = False) -> SceneGrid:
        row, y = np.divmod(self.v * down, ONE)
        column, x = np.divmod(self.u * across + staggered * (row % 2) * ONE // 2, ONE)
        tone = _pick(_lattice(key, across * self.laps, row[:, 0]), column)
        return SceneGrid(tone, np.minimum(x, ONE - x) // across, np.minimum(y, ONE - y) // down)

    def inside(self, distance: Integers) -> Integers:
        """A mask of where `distance` is positive, with an edge one and a half samples wide."""
        return _ramp(distance, self.sample_width)

    def within(self, grid: SceneGrid, side_margin: int, end_margin: int) -> Integers:
        """A mask of each cell less its margins."""
        return np.minimum(
            self.inside(grid.side - side_margin), _ramp(grid.end - end_margin, self.sample_height)
        )


def _ramp(distance: Integers, sample_size: Integers) -> Integers:
    return (FULL // 2 + 2 * FULL * distance // (3 * sample_size)).clip(0, FULL)


def _cell_and_ease(position: Integers) -> tuple[Integers, Integers]:
    return position // ONE, _SMOOTHSTEP.take(position // (ONE // FULL) & FULL - 1)


def _pick(table: Integers, columns: Integers) -> Integers:
    """Look up each row's columns in that row of a table that repeats sideways."""
    rows, cells = table.shape
    if len(columns) == 1:
        return np.asarray(table[:, columns[0] % cells])
    # NumPy divides by a constant far faster than it takes a remainder.
    wrapped = columns - columns // cells * cells
    return np.asarray(table.take(wrapped + cells * np.arange(rows)[:, None]))


def _lattice(key: str, cells: int, rows: Integers) -> Integers:
    """Random values of half FULL either way, the same whichever rows are asked for together."""
    words = scramble(random_words(range(cells), key, cells) + rows[:, None].astype(np.uint32))
    return (words >> 24).astype(np.int32) - FULL // 2
