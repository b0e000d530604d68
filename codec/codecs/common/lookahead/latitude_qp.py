"""Weighs each block's distortion by the area that it covers on the sphere, as WS-PSNR does.

The weight acts on each 8x8 block. A quantisation group's mean weight w is worth a QP lower by
3 log2(w). It gets half of that, which measured better than all of it or none.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from viewlab.codecs.common.lookahead.source import (
    UNIT_WEIGHT,
    SourcePicture,
    bounded_weights,
    group_means,
    group_size,
)
from viewlab.codecs.common.padding import BLOCK_SIZE
from viewlab.codecs.common.planning.qp_cascade import third_octaves
from viewlab.metrics.sphere import sphere_weights
from viewlab.settings.schema import Settings
from viewlab.video.frame import VideoFormat
from viewlab.video.sphere.geometry import Layout

_PRECISION = 1 << 16
_MAX_OFFSET = 6
# The weights from which 1.5 log2(weight) rounds up to the next whole number.
_THRESHOLDS = [
    round(UNIT_WEIGHT * third_octaves(2 * step + 1)) for step in range(-_MAX_OFFSET, _MAX_OFFSET)
]


def weigh_by_latitude(
    pictures: Iterable[SourcePicture], settings: Settings, format: VideoFormat
) -> Iterator[SourcePicture]:
    """Multiplies each picture's weights by its latitudes', and adds to its QP offsets."""
    projection = settings.sphere.projection or "erp"
    weights = block_weights(Layout.of_frame(projection, format.width, format.height))
    means = group_means(weights, group_size(settings) // BLOCK_SIZE)
    offsets = _MAX_OFFSET - np.searchsorted(_THRESHOLDS, means, side="right")
    for picture in pictures:
        given = 0 if picture.qp_offsets is None else picture.qp_offsets.reshape(offsets.shape)
        factors = UNIT_WEIGHT if picture.weights is None else picture.weights
        yield replace(
            picture,
            qp_offsets=(offsets + given).astype(np.int8),
            weights=bounded_weights(weights * factors // UNIT_WEIGHT),
        )


def block_weights(layout: Layout) -> NDArray[np.int64]:
    """The weight of each 8x8 block of the frame. Their mean is `UNIT_WEIGHT`."""
    samples = sphere_weights(layout, 0)
    strips = (samples[top : top + BLOCK_SIZE] for top in range(0, len(samples), BLOCK_SIZE))
    blocks = np.concatenate(
        [group_means((strip * _PRECISION).astype(np.int64), BLOCK_SIZE) for strip in strips]
    )
    total = int(blocks.sum())
    weights: NDArray[np.int64] = (blocks * (UNIT_WEIGHT * blocks.size) + total // 2) // total
    return weights
