"""The parts of a scene, and how each appears to a camera at a given place and time.

Places and sizes are in percent of the picture height. Depth is the 8-bit value of the depth map.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from viewlab.video.conversion import rgb_to_yuv
from viewlab.video.scenes.arithmetic import (
    ONE,
    PHASES,
    Integers,
    integer_sine,
    row_blocks,
    sample_points,
    sample_rows,
)
from viewlab.video.scenes.canvas import COLOUR_BITS, Paint, SceneCanvas
from viewlab.video.view import Camera

Material = Callable[[SceneCanvas], Paint]

_FOCAL_IN_HEIGHTS = 4
_Z_NEAR = 80
_Z_FAR = 960
_SPRITE_OVERSAMPLING = 2


@dataclass(frozen=True)
class Stage:
    """The picture that a scene is fitted to."""

    width: int
    height: int
    is_panorama: bool

    def camera(self, position: float) -> Camera:
        focal = _FOCAL_IN_HEIGHTS * self.height
        return Camera(focal=focal, position=position, z_near=_Z_NEAR, z_far=_Z_FAR)

    def disparity(self, depth: Fraction | int) -> int:
        """How far a point moves for a camera step of 1, in 1/ONE of a sample."""
        far = Fraction(1, _Z_FAR)
        inverse_z = depth * (Fraction(1, _Z_NEAR) - far) / 255 + far
        return round(ONE * _FOCAL_IN_HEIGHTS * self.height * inverse_z)

    def samples(self, percent: Fraction | int) -> Fraction:
        return Fraction(percent) * self.height / 100


class Shot(NamedTuple):
    position: Fraction
    time: Fraction
    """In pictures, at the objects' normal speed."""


class Patch(NamedTuple):
    """What a layer puts into the picture."""

    rows: range
    columns: slice
    samples: Integers
    """Y, U, V and opacity."""
    depth: Integers | int


@dataclass(frozen=True)
class Strip:
    """A band without end to either side: upright, or a floor if it has a `bottom_depth`."""

    material: Material
    top: int
    bottom: int
    depth: int
    bottom_depth: int | None = None
    drift: int = 0
    """Its own motion to the right, in percent of the height in 100 pictures."""


@dataclass(frozen=True)
class Sprite:
    """A moving object that faces the camera. It comes back in on the side opposite its exit."""

    material: Material
    size: int
    depth: int
    x: int
    y: int
    speed: int
    """To the right, in percent of the height in 100 pictures."""
    spin: int = 0
    """Clockwise, in degrees in 100 pictures."""
    bounce: tuple[int, int] = (0, 1)
    """The height of each leap, and the pictures that it takes."""


class PaintedStrip:
    def __init__(self, strip: Strip, stage: Stage) -> None:
        self._stage = stage
        self._drift = stage.samples(Fraction(strip.drift, 100))
        self._rows = range(int(stage.samples(strip.top)), int(stage.samples(strip.bottom)))
        slope = Fraction((strip.bottom_depth or strip.depth) - strip.depth, len(self._rows) or 1)
        depths = [strip.depth + slope * row for row in range(len(self._rows))]
        self._depths = np.array([round(depth) for depth in depths])[:, None]
        self._disparities = [stage.disparity(depth) for depth in depths]

        # Nearer rows are magnified, and so repeat after more samples.
        laps = 2 if stage.is_panorama else 4
        middle = stage.disparity(strip.depth + slope * len(self._rows) / 2)
        self._periods = [
            stage.width
            if stage.is_panorama
            else round(laps * stage.height * Fraction(near, middle))
            for near in self._disparities
        ]
        # A floor is seen at a slant, so each of its rows spans more than one of an upright strip.
        slant = 2 if slope else 1
        row_spans = [slant * ONE * middle**2 // (stage.height * d * d) for d in self._disparities]
        self._image = self._paint(strip.material, np.array(row_spans, np.int64)[:, None], laps)

    def _paint(self, material: Material, row_spans: Integers, laps: int) -> Integers:
        width = max(self._periods, default=1)
        periods = np.array(self._periods, np.int64)[:, None]
        v = row_spans.cumsum(axis=0) - row_spans // 2
        image = np.empty((4, len(self._rows), width), np.int16)
        for block in row_blocks(range(len(self._rows)), width):
            rows = slice(block.start, block.stop)
            is_upright = np.ptp(periods[rows]) == 0
            u = (
                np.arange(width)
                * laps
                * ONE
                // (periods[rows][:1] if is_upright else periods[rows])
            )
            canvas = SceneCanvas(u, v[rows], laps * ONE // periods[rows], row_spans[rows], laps)
            _store(material(canvas), image[:, rows])
        return image

    def patches(self, shot: Shot, rows: range) -> Iterator[Patch]:
        if not (rows := _overlap(rows, self._rows)):
            return
        own = slice(rows.start - self._rows.start, rows.stop - self._rows.start)
        start = round(-PHASES * (self._drift * shot.time + self._stage.width // 2))
        position = round(shot.position * ONE)
        offsets = [start + position * PHASES * step // ONE**2 for step in self._disparities[own]]
        samples = sample_rows(self._image[:, own], self._periods[own], offsets, self._stage.width)
        yield Patch(rows, slice(None), samples, self._depths[own])


class PaintedSprite:
    def __init__(self, sprite: Sprite, stage: Stage) -> None:
        self._sprite = sprite
        self._stage = stage
        self._side = max(1, int(stage.samples(sprite.size)))
        side = self._side * _SPRITE_OVERSAMPLING
        u = (2 * np.arange(side)[None, :] + 1) * ONE // (2 * side)
        sample_size = np.array([[ONE // self._side]])
        self._image = np.empty((4, side, side), np.int16)
        _store(sprite.material(SceneCanvas(u, u.T, sample_size, sample_size, laps=1)), self._image)
        # The border extends outward when sampled, so it has to be clear even at tiny sizes.
        self._image[3] = np.pad(self._image[3, 1:-1, 1:-1], 1)

    def patches(self, shot: Shot, rows: range) -> Iterator[Patch]:
        """The sprite's patches. Materials keep to its circle, so turning needs no more room."""
        centre_x, centre_y = self._centre(shot)
        reach = self._side // 2 + 2
        left, top = centre_x // PHASES - reach, centre_y // PHASES - reach
        if not (rows := _overlap(rows, range(top, top + 2 * reach + 1))):
            return
        x = PHASES * np.arange(left, left + 2 * reach + 1)[None, :] - centre_x
        y = PHASES * np.array(rows)[:, None] - centre_y
        angle = round(shot.time * self._sprite.spin * ONE / 36000)
        sin, cos = (_SPRITE_OVERSAMPLING * integer_sine(angle + lead) for lead in (0, ONE // 4))
        middle = PHASES * (self._image.shape[1] - 1) // 2
        u, v = middle + (x * cos + y * sin) // ONE, middle + (y * cos - x * sin) // ONE
        samples = sample_points(self._image, u, v)
        width = self._stage.width
        # At the seam of a panorama, the object shows on both sides.
        for start in (left - width, left, left + width) if self._stage.is_panorama else (left,):
            if columns := _overlap(range(width), range(start, start + 2 * reach + 1)):
                visible = samples[..., columns.start - start : columns.stop - start]
                yield Patch(rows, slice(columns.start, columns.stop), visible, self._sprite.depth)

    def _centre(self, shot: Shot) -> tuple[int, int]:
        sprite, stage = self._sprite, self._stage
        x = stage.samples(sprite.x + sprite.speed * shot.time / 100)
        x -= shot.position * stage.disparity(sprite.depth) / ONE
        offstage = 0 if stage.is_panorama else self._side
        x = (x + offstage) % (stage.width + 2 * offstage) - offstage
        leap, pictures = sprite.bounce
        phase = shot.time / pictures % 1
        y = stage.samples(sprite.y - leap * 4 * phase * (1 - phase))
        return round(x * PHASES), round(y * PHASES)


def _store(paint: Paint, image: Integers) -> None:
    rgb = np.broadcast_to(paint.rgb.clip(0, (1 << COLOUR_BITS) - 1), image[:3].shape)
    image[:3] = rgb_to_yuv(list(rgb), COLOUR_BITS)
    image[3] = paint.opacity


def _overlap(first: range, second: range) -> range:
    return range(max(first.start, second.start), min(first.stop, second.stop))
