"""Clips with known faults, made in integers so that outside programs' figures for them hold."""

import av
import numpy as np
import pytest

import viewlab
from viewlab.video.frame import Frame, sample_type

needs_filters = pytest.mark.skipif(
    not av.filter.filters_available >= {"libvmaf", "xpsnr"}, reason="this PyAV lacks the filters"
)


def impaired(frames):
    """Each picture moved, coarsened, and tinted, and each more than the one before."""
    for index, frame in enumerate(frames):
        scale, top = 1 << frame.bit_depth - 8, (1 << frame.bit_depth) - 1
        step = (3 + 5 * index) * scale
        planes = (
            np.roll(plane.astype(int), index % 4, axis=1) // step * step + step // 2 + cast * scale
            for plane, cast in zip(frame.planes, (2, -5, 0), strict=True)
        )
        dtype = sample_type(frame.bit_depth)
        yield Frame([plane.clip(0, top).astype(dtype) for plane in planes], frame.bit_depth)


def scene_frames(count=6, bit_depth=8, width=92):
    """By default, rows of a length that FFmpeg would pad."""
    for frame in viewlab.open_sequence("courtyard-small").first(count).frames():
        luma, *chroma = frame.at_bit_depth(bit_depth).planes
        yield Frame([luma[:, :width], *(plane[:, : width // 2] for plane in chroma)], bit_depth)


def measured(reference, test, *metrics, fps=30):
    clips = (viewlab.Sequence.from_frames(frames, fps) for frames in (reference, test))
    return viewlab.measure(*clips, metrics=metrics)
