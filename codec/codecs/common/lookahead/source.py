"""A picture on its way to the encoder, its weights, and the motion between two pictures."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from viewlab.codecs.common.padding import padded_picture
from viewlab.codecs.common.planning.gop import PicturePlan
from viewlab.codecs.common.planning.qp_cascade import third_octaves
from viewlab.kernels.lookahead.block_motion import BlockMotion
from viewlab.settings.schema import Settings
from viewlab.video.frame import Frame

QpOffsets = NDArray[np.int8]  # rows and columns of quantisation groups
Weights = NDArray[np.uint16]  # how much each 8x8 block's distortion counts, in 256ths

UNIT_WEIGHT = 256

_COARSEST_SIDE = 64  # a pyramid ends once its longer side is no more than this
_WIDE = 16  # bits, which leave room to add four samples


@dataclass(frozen=True)
class SourcePicture:
    plan: PicturePlan
    frame: Frame
    qp_offsets: QpOffsets | None = None
    weights: Weights | None = None
    sides: NDArray[np.uint8] | None = None  # the smallest and largest CU to try, by 8x8 block


class Pyramid:
    """A frame in whole blocks, and its luma at half the size again and again."""

    def __init__(self, frame: Frame, *, with_chroma: bool) -> None:
        self._bit_depth = frame.bit_depth
        self.picture = padded_picture(frame.planes if with_chroma else frame.planes[:1])
        self._levels = [self.picture]
        while max((luma := self._levels[-1].samples(_WIDE)[0]).shape) > _COARSEST_SIDE:
            pairs = luma[::2] + luma[1::2]
            self._levels.append(padded_picture(((pairs[:, ::2] + pairs[:, 1::2] + 2) >> 2,)))

    def motion_from(self, reference: "Pyramid") -> BlockMotion:
        """The motion from `reference`, searched from the coarsest level to the finest."""
        coarsest, *finer = reversed(list(zip(self._levels, reference._levels, strict=True)))
        motion = BlockMotion(*coarsest, self._bit_depth)
        for pictures in finer:
            motion = BlockMotion(*pictures, self._bit_depth, motion)
        return motion


def squared_step(qp: int) -> int:
    """The square of the quantiser's step at 8 bits, times 256."""
    return round(256 * third_octaves(qp - 4))


def bounded_weights(weights: NDArray[np.int64]) -> Weights:
    return np.clip(weights, UNIT_WEIGHT // 16, UNIT_WEIGHT * 16).astype(np.uint16)


def group_size(settings: Settings) -> int:
    return settings.qp_group_size or settings.ctu_size


def group_means(blocks: NDArray[np.int64], side: int) -> NDArray[np.int64]:
    totals = np.stack([blocks, np.ones_like(blocks)])
    for axis in (1, 2):
        totals = np.add.reduceat(totals, range(0, totals.shape[axis], side), axis)
    means: NDArray[np.int64] = totals[0] // totals[1]
    return means
