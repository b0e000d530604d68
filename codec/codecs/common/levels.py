"""The limits on size and speed that the levels of H.265 and H.266 share (clause A.4 of each)."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

_MAX_PICTURE_RATE = 300


class Level(NamedTuple):
    major: int
    minor: int
    max_luma_picture_size: int
    max_luma_sample_rate: int


_LEVELS = (
    Level(1, 0, 36_864, 552_960),
    Level(2, 0, 122_880, 3_686_400),
    Level(2, 1, 245_760, 7_372_800),
    Level(3, 0, 552_960, 16_588_800),
    Level(3, 1, 983_040, 33_177_600),
    Level(4, 0, 2_228_224, 66_846_720),
    Level(4, 1, 2_228_224, 133_693_440),
    Level(5, 0, 8_912_896, 267_386_880),
    Level(5, 1, 8_912_896, 534_773_760),
    Level(5, 2, 8_912_896, 1_069_547_520),
    Level(6, 0, 35_651_584, 1_069_547_520),
    Level(6, 1, 35_651_584, 2_139_095_040),
    Level(6, 2, 35_651_584, 4_278_190_080),
)


def levels_for(width: int, height: int, fps: Fraction) -> Iterator[Level]:
    """The levels that fit, from the lowest. The bit rate plays no part, as it is not yet known."""
    for level in _LEVELS:
        if (
            width * height <= level.max_luma_picture_size
            and max(width, height) ** 2 <= 8 * level.max_luma_picture_size
            and width * height * fps <= level.max_luma_sample_rate
            and fps <= _MAX_PICTURE_RATE
        ):
            yield level
