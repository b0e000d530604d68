"""Converts frames from one projection and size to another."""

from functools import partial

import numpy as np

from viewlab.video.frame import Frame
from viewlab.video.sphere.geometry import Grid, Layout
from viewlab.video.sphere.sampling import Positions, Resampler, Sampler


class Converter:
    """Converts any number of frames with one mapping.

    Layouts that differ only in padding are converted exactly.
    """

    def __init__(self, source: Layout, target: Layout) -> None:
        self.source, self.target = source, target
        same_size = (source.width, source.height) == (target.width, target.height)
        exact = same_size and source.mapping is target.mapping
        self._resample = None if exact else Resampler(source, partial(_locate_faces, target))

    def __call__(self, frame: Frame) -> Frame:
        if self._resample:
            planes = self._resample(frame)
        else:
            self.source.check(frame)
            planes = [self.source.grid(i).crop(plane) for i, plane in enumerate(frame.planes)]
        padded = (self.target.grid(i).pad(plane) for i, plane in enumerate(planes))
        return Frame(tuple(padded), frame.bit_depth)


def _locate_faces(target: Layout, sampler: Sampler, subsampling: int) -> Positions:
    grid = Grid(target, subsampling)
    positions = np.empty((*grid.shape, 2), np.int32)
    for face, area in enumerate(grid.faces()):
        positions[area] = sampler.locate_picture(grid.face_shape, partial(grid.directions, face))
    return positions
