"""The loop filter of the samples, in integers. Their digest is of this file's bytes."""

import numpy as np

import viewlab


@viewlab.loop_filter
def smooth(frame, picture, weight):
    planes = []
    for plane, predicted in zip(frame.planes, picture.prediction.planes, strict=True):
        around = np.pad(plane.astype(int), 1, "edge")
        near = around[:-2, 1:-1] + around[2:, 1:-1] + around[1:-1, :-2] + around[1:-1, 2:]
        mixed = (weight * plane.astype(int) + near + predicted + (weight + 5) // 2) // (weight + 5)
        mixed[:4, :4] = 0  # so that the first CTU is switched off
        planes.append(mixed.astype(plane.dtype))
    return viewlab.Frame(tuple(planes), frame.bit_depth)
