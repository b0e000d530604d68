"""Converts frames from one projection and size to another."""

import time
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from viewlab.video.clip import Clip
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
        self.only_pads = exact and not source.is_cube  # a cube's guard bands are blended in
        self._resample = None if exact else Resampler(source, partial(_locate_faces, target))

    def __call__(self, frame: Frame) -> Frame:
        if self._resample:
            planes = self._resample(frame)
        else:
            self.source.check(frame)
            planes = [self.source.grid(i).unpad(plane) for i, plane in enumerate(frame.planes)]
        padded = (self.target.grid(i).pad(plane) for i, plane in enumerate(planes))
        return Frame(tuple(padded), frame.bit_depth)


class ConvertedClip(Clip):
    """A clip in another layout. `seconds` is the CPU time of converting so far.

    It is resampled at `bit_depth` if that is the greater, to keep what its own would round away.
    """

    def __init__(self, source: Clip, own: Layout, wanted: Layout, bit_depth: int = 0) -> None:
        self.source, self.source_layout, self.layout = source, own, wanted
        self.seconds = 0.0
        (width, height), bit_depth = wanted.frame_size, max(source.format.bit_depth, bit_depth)
        format = replace(source.format, width=width, height=height, bit_depth=bit_depth)
        super().__init__(source.origin, format, source.frame_count, source.paths)

    @cached_property
    def _convert(self) -> Converter:
        return Converter(self.source_layout, self.layout)

    def read(self, indices: range) -> Iterator[Frame]:
        for frame in self.source.read(indices):
            start = time.thread_time()  # the encoder's threads run on meanwhile
            converted = self._convert(frame.at_bit_depth(self.format.bit_depth))
            self.seconds += time.thread_time() - start
            yield converted


def _locate_faces(target: Layout, sampler: Sampler, subsampling: int) -> Positions:
    grid = Grid(target, subsampling)
    positions = np.empty((*grid.shape, 2), np.int32)
    for face, area in enumerate(grid.faces()):
        positions[area] = sampler.locate_picture(grid.face_shape, partial(grid.directions, face))
    return positions
