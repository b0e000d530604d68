"""A picture on its way to the encoder, and the motion between two of them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from viewlab.encoder.gop import PicturePlan
from viewlab.encoder.padding import padded_picture
from viewlab.encoder.qp_cascade import third_octaves
from viewlab.kernels.lookahead.block_motion import BlockMotion
from viewlab.video.frame import Frame

QpOffsets = NDArray[np.int8]  # rows and columns of quantisation groups
Weights = NDArray[np.uint16]  # how much each 8x8 block's distortion counts, in 256ths

_COARSEST_SIDE = 64  # a pyramid ends once its longer side is no more than this
_WIDE = 16  # bits, which leave room to add four samples


@dataclass(frozen=True)
class SourcePicture:
    plan: PicturePlan
    frame: Frame
    qp_offsets: QpOffsets | None = None
    weights: Weights | None = None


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
        """Searched from the coarsest level to the finest."""
        coarsest, *finer = reversed(list(zip(self._levels, reference._levels, strict=True)))
        motion = BlockMotion(*coarsest, self._bit_depth)
        for pictures in finer:
            motion = BlockMotion(*pictures, self._bit_depth, motion)
        return motion


def squared_step(qp: int) -> int:
    """The square of the quantiser's step at 8 bits, times 256."""
    return round(256 * third_octaves(qp - 4))
