import numpy as np
import pytest

import viewlab
from viewlab.metrics.psnr import psnr, squared_error
from viewlab.support.errors import InputError
from viewlab.video.frame import Frame, sample_type
from viewlab.video.sequence import Sequence


def flat(y, u, v, bit_depth=8, side=8):
    sides = (side, side // 2, side // 2)
    planes = [np.full((n, n), value) for n, value in zip(sides, (y, u, v), strict=True)]
    return Frame([plane.astype(sample_type(bit_depth)) for plane in planes], bit_depth)


def sequence_psnr(reference, test):
    return list(viewlab.measure(reference, test).values())


def test_known_errors_give_known_figures():
    y, u, v = psnr(flat(9, 9, 9), flat(10, 5, 13))
    assert (y, u, v) == pytest.approx([48.131, 36.09, 36.09], abs=5e-4)
    assert (6 * y + u + v) / 8 == pytest.approx(45.121, abs=5e-4)


def test_the_peak_at_10_bits_is_1020_and_no_error_is_999_99():
    frame = flat(9, 9, 9, 10)
    assert psnr(frame, flat(8, 10, 8, 10)) == pytest.approx(3 * [60.172], abs=5e-4)
    assert psnr(frame, frame) == (999.99, 999.99, 999.99)


def test_an_8_bit_source_is_raised_to_the_depth_of_its_reconstruction():
    assert psnr(flat(2, 2, 2), flat(9, 8, 8, 10)) == psnr(flat(8, 8, 8, 10), flat(9, 8, 8, 10))


@pytest.mark.parametrize(("top", "total"), [(1023, 17_146_331_136), (65535, 65535**2 * 128**2)])
def test_the_largest_error_does_not_overflow(top, total):
    black = np.zeros((128, 128), np.uint16)
    assert squared_error(black, black + top) == total


def test_a_sequence_has_the_mean_in_decibels_not_of_errors():
    reference = Sequence.from_frames(2 * [flat(0, 0, 0)], 25)
    test = Sequence.from_frames([flat(1, 1, 1), flat(4, 4, 4)], 25)
    assert sequence_psnr(reference, test) == pytest.approx(3 * [(48.131 + 36.09) / 2], abs=1e-3)


@pytest.mark.parametrize(
    ("frames", "cause"),
    [([flat(0, 0, 0, side=4)], "a is 8x8 but b is 4x4"), (2 * [flat(0, 0, 0)], "but b has 2")],
)
def test_sequences_that_do_not_match_are_refused(frames, cause):
    with pytest.raises(InputError, match=cause):
        sequence_psnr(
            Sequence.from_frames([flat(0, 0, 0)], 25, "a"), Sequence.from_frames(frames, 25, "b")
        )
