from fractions import Fraction

import pytest

from viewlab.video.hints import parse_fps


@pytest.mark.parametrize("value", [29.97, "29.97", "30000/1001", "30000:1001", 30000 / 1001])
def test_every_spelling_of_an_ntsc_rate_is_exact(value):
    assert parse_fps(value) == Fraction(30000, 1001)


@pytest.mark.parametrize("value", [0, -25, "25/0", "fast", True, float("inf"), 10**12])
def test_other_values_are_no_frame_rate(value):
    with pytest.raises(ValueError, match="frame rate"):
        parse_fps(value)
