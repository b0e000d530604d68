"""Picks the lowest level whose limits on size, speed and buffering a stream meets (clause A.4)."""

from fractions import Fraction
from typing import NamedTuple

from viewlab.codecs.hevc.syntax.buffering import MAX_DPB_SIZE

_MAX_PICTURE_RATE = 300
# Level 8.5 is no way out: only still-picture profiles may use it, and it forbids 16x16 CTUs.
NO_LEVEL_IDC = 0


class _Level(NamedTuple):
    idc: int  # thirty times the level's number
    max_luma_picture_size: int
    max_luma_sample_rate: int

    def max_dpb_size(self, luma_samples: int) -> int:
        for quarters, pictures in ((1, MAX_DPB_SIZE), (2, 12), (3, 8)):
            if 4 * luma_samples <= quarters * self.max_luma_picture_size:
                return pictures
        return 6


_LEVELS = (
    _Level(30, 36_864, 552_960),
    _Level(60, 122_880, 3_686_400),
    _Level(63, 245_760, 7_372_800),
    _Level(90, 552_960, 16_588_800),
    _Level(93, 983_040, 33_177_600),
    _Level(120, 2_228_224, 66_846_720),
    _Level(123, 2_228_224, 133_693_440),
    _Level(150, 8_912_896, 267_386_880),
    _Level(153, 8_912_896, 534_773_760),
    _Level(156, 8_912_896, 1_069_547_520),
    _Level(180, 35_651_584, 1_069_547_520),
    _Level(183, 35_651_584, 2_139_095_040),
    _Level(186, 35_651_584, 4_278_190_080),
)


def level_idc(width: int, height: int, fps: Fraction, *, dpb_size: int, ctu_size: int) -> int:
    """The lowest level that fits. The bit rate plays no part, as it is not yet known."""
    luma_samples = width * height
    for level in _LEVELS:
        if (
            luma_samples <= level.max_luma_picture_size
            and max(width, height) ** 2 <= 8 * level.max_luma_picture_size
            and luma_samples * fps <= level.max_luma_sample_rate
            and fps <= _MAX_PICTURE_RATE
            and dpb_size <= level.max_dpb_size(luma_samples)
            and (level.idc < 150 or ctu_size >= 32)
        ):
            return level.idc
    return NO_LEVEL_IDC
