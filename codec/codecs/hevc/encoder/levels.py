"""Picks the lowest level whose limits on size, speed and buffering a stream meets (clause A.4)."""

from fractions import Fraction

from viewlab.codecs.common.levels import Level, levels_for
from viewlab.codecs.hevc.syntax.buffering import MAX_DPB_SIZE

# Level 8.5 is no way out: only still-picture profiles may use it, and it forbids 16x16 CTUs.
NO_LEVEL_IDC = 0


def level_idc(width: int, height: int, fps: Fraction, *, dpb_size: int, ctu_size: int) -> int:
    for level in levels_for(width, height, fps):
        if dpb_size <= _max_dpb_size(level, width * height) and (level.major < 5 or ctu_size >= 32):
            return 30 * level.major + 3 * level.minor
    return NO_LEVEL_IDC


def _max_dpb_size(level: Level, luma_samples: int) -> int:
    for quarters, pictures in ((1, MAX_DPB_SIZE), (2, 12), (3, 8)):
        if 4 * luma_samples <= quarters * level.max_luma_picture_size:
            return pictures
    return 6
