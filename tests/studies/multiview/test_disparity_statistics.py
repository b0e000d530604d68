import numpy as np
import pytest

from viewlab.results.figures import DisparityStatistics, SourceUse
from viewlab.studies.multiview.disparity_statistics import DisparityTally, pool, true_disparity
from viewlab.video.frame import Frame
from viewlab.video.view import Camera

LEFT, DDV = 1, 5


def test_the_true_disparity_is_that_of_the_balloons_cameras():
    base, right = (
        Camera(focal=2241.25607, position=position, z_near=448.251214, z_far=11206.28035)
        for position in (15, 25)
    )
    depth = Frame([np.array([[0, 128, 255]], np.uint8)])
    assert true_disparity(depth, right, base).tolist() == [[8, 104, 200]]


def test_shares_and_errors_count_the_shown_samples_only():
    tally = DisparityTally()
    blocks = np.array([[[8, 0, LEFT], [20, 0, DDV]]], np.int16)
    tally.add(blocks, (8, 10), np.full((8, 10), 12))
    assert tally.statistics() == DisparityStatistics(
        pytest.approx(1.2), {"left": SourceUse(0.8, 1), "ddv": SourceUse(0.2, 2)}
    )


def test_without_depth_there_are_shares_but_no_error():
    tally = DisparityTally()
    assert tally.statistics() is None
    tally.add(np.array([[[8, 0, LEFT]]], np.int16), (8, 8), None)
    assert tally.statistics() == DisparityStatistics(None, {"left": SourceUse(1, None)})


def test_pooling_weighs_each_error_by_its_share():
    first = DisparityStatistics(1, {"left": SourceUse(1, 1)})
    second = DisparityStatistics(3, {"left": SourceUse(0.5, 4), "ddv": SourceUse(0.5, 2)})
    assert pool([first, second]) == DisparityStatistics(
        2, {"left": SourceUse(0.75, 2), "ddv": SourceUse(0.25, 2)}
    )
