"""Films a scene: lays its layers over one another and adds the camera's noise."""

from fractions import Fraction
from functools import lru_cache

import numpy as np

from viewlab.video.conversion import Samples, halve
from viewlab.video.frame import Frame, Plane, sample_type
from viewlab.video.scenes import panorama
from viewlab.video.scenes.arithmetic import ONE, Integers, random_words, row_blocks
from viewlab.video.scenes.canvas import COLOUR_BITS, FULL, mix
from viewlab.video.scenes.catalogue import SCENES, SceneName
from viewlab.video.scenes.layers import PaintedSprite, PaintedStrip, Patch, Shot, Stage, Strip
from viewlab.video.scenes.settings import SceneSettings

# Of the sum of four random bytes, which is close to Gaussian.
_BYTE_SUM_MEAN = 510
_BYTE_SUM_DEVIATION = 148


class Renderer:
    """What one camera sees."""

    def __init__(self, settings: SceneSettings, stage: Stage, position: float) -> None:
        self._settings = settings
        self._stage = stage
        self._position = Fraction(position)

    def texture(self, index: int, bit_depth: int) -> Frame:
        blocks = []
        for rows in row_blocks(range(self._stage.height), self._stage.width):
            luma, *chroma = self._view(index, rows)
            planes = [self._add_noise(luma, rows.start, index, "Y")]
            for name, plane in zip("UV", chroma, strict=True):
                planes.append(self._add_noise(halve(plane), rows.start // 2, index, name))
            blocks.append([_quantise(plane, bit_depth) for plane in planes])
        return Frame(tuple(np.vstack(plane) for plane in zip(*blocks, strict=True)), bit_depth)

    def depth(self, index: int) -> Frame:
        """A depth map, of the nearest layer that covers at least half of each sample."""
        depth = np.zeros((self._stage.height, self._stage.width), np.uint8)
        for rows in row_blocks(range(self._stage.height), self._stage.width):
            for patch in self._patches(index, rows):
                area = depth[patch.rows.start : patch.rows.stop, patch.columns]
                area[:] = np.where(patch.samples[3] >= FULL // 2, patch.depth, area)
        return Frame((depth,))

    def _view(self, index: int, rows: range) -> Integers:
        image = np.zeros((3, len(rows), self._stage.width), np.int32)
        for patch in self._patches(index, rows):
            top = patch.rows.start - rows.start
            area = image[:, top : top + len(patch.rows), patch.columns]
            area[:] = mix(area, patch.samples[:3], patch.samples[3])
        if not self._stage.is_panorama:
            return image
        panorama.converge_at_poles(image, rows, self._stage.height)
        degrees = [index * Fraction(speed) for speed in self._settings.turn]
        return panorama.turn(image, rows, self._stage.height, degrees)

    def _patches(self, index: int, rows: range) -> list[Patch]:
        pan = Fraction(0 if self._stage.is_panorama else self._settings.pan)
        shot = Shot(self._position + index * pan, index * Fraction(self._settings.motion))
        layers = _painted_layers(self._settings.name, self._stage)
        return [patch for layer in layers for patch in layer.patches(shot, rows)]

    def _add_noise(self, plane: Samples, top: int, index: int, plane_name: str) -> Samples:
        first = top * plane.shape[1]
        counter = range(first, first + plane.size)
        words = random_words(counter, str(self._position), index, plane_name).reshape(plane.shape)
        pairs = (words & 0x00FF00FF) + (words >> 8 & 0x00FF00FF)
        sums = ((pairs & 0xFFFF) + (pairs >> 16)).astype(np.int32) - _BYTE_SUM_MEAN
        deviation = Fraction(self._settings.noise) * (1 << COLOUR_BITS - 8)
        return plane + (sums * round(deviation * ONE / _BYTE_SUM_DEVIATION) + ONE // 2) // ONE


@lru_cache(maxsize=2)
def _painted_layers(name: SceneName, stage: Stage) -> list[PaintedStrip | PaintedSprite]:
    return [
        PaintedStrip(layer, stage) if isinstance(layer, Strip) else PaintedSprite(layer, stage)
        for layer in SCENES[name]
    ]


def _quantise(plane: Samples, bit_depth: int) -> Plane:
    rounded = ((plane << bit_depth) + (1 << COLOUR_BITS - 1)) >> COLOUR_BITS
    return rounded.clip(0, (1 << bit_depth) - 1).astype(sample_type(bit_depth))
