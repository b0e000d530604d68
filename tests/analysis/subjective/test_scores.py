"""Every number here is synthetic, chosen to have a closed form. None is a viewer's vote."""

import math

import pytest

from viewlab.analysis.subjective.key import Key, Stimulus, Trial
from viewlab.analysis.subjective.scores import score
from viewlab.analysis.subjective.screening import screen
from viewlab.analysis.subjective.tables import bd_mos_table, opinion_table
from viewlab.support.errors import InputError

RATES = {22: 800, 27: 400, 32: 200, 37: 100}
FALLING = [10, 20, 30, 40]
# With a last vote of 4: mean 0, variance 4 and kurtosis 2.42, so that vote is on the limit.
OTHERS = [-2, -2, -2, -2, 0, 0, 0, 0, 2, 2]


def key_of(sequences=("one",), rates=RATES):
    trials = [
        Trial("", Stimulus(variant, sequence, qp, rate * scale), "A", False)
        for sequence in sequences
        for variant, scale in {"anchor": 1, "test": 0.9}.items()
        for qp, rate in rates.items()
    ]
    return Key(seed=0, variants=["anchor", "test"], trials=trials)


def synthetic_panel(trials):
    return {str(sheet): votes for sheet, votes in enumerate(zip(*trials, strict=True))}


def straying_panel(above, below, trials):
    """The last sheet strays, and the panel is unanimous in all other trials."""
    high = [*OTHERS, 4]
    low = [-vote for vote in high]
    return synthetic_panel([high] * above + [low] * below + [[7] * 11] * (trials - above - below))


@pytest.mark.parametrize(
    ("above", "below", "trials", "rejected"),
    [
        (1, 1, 39, True),
        (1, 1, 40, False),  # exactly 5%
        (8, 0, 20, False),  # a harsh viewer, but a steady one
        (12, 7, 20, True),
        (13, 7, 20, False),  # a balance of exactly 0.3
    ],
)
def test_a_viewer_is_rejected_for_straying_often_and_both_ways(above, below, trials, rejected):
    *others, last = screen(straying_panel(above, below, trials))
    assert (last.above, last.below, last.rejected) == (above, below, rejected)
    assert not any(viewer.above or viewer.below or viewer.rejected for viewer in others)


def test_a_vote_just_within_two_deviations_is_no_outlier():
    assert screen(synthetic_panel([[*OTHERS, 3.9]]))[-1].above == 0


@pytest.mark.parametrize(("count", "above"), [(21, 0), (22, 1)])
def test_the_limit_is_root_twenty_where_votes_are_not_normal(count, above):
    # A lone dissenter among n lies (n - 1) / sqrt(n) deviations from the mean.
    assert screen(synthetic_panel([[0] * (count - 1) + [50]]))[-1].above == above


def test_mos_is_100_less_the_mean_difference_with_students_interval():
    scores = score(key_of(), synthetic_panel([[10, 20, 30]] * 8))
    t_for_two_degrees = 0.95 * math.sqrt(2 / (1 - 0.95**2))
    assert scores.opinions[0].mos == 80
    assert scores.opinions[0].ci95 == pytest.approx(t_for_two_degrees * 10 / math.sqrt(3))


def test_a_rejected_viewer_counts_for_nothing_and_is_named():
    scores = score(key_of(), straying_panel(1, 1, 8))
    assert scores.opinions[0].mos == pytest.approx(100 - sum(OTHERS) / len(OTHERS))
    assert opinion_table(scores).notes[0] == "the screening rejects 10"


def test_a_panel_that_is_rejected_whole_gives_no_scores():
    votes = [*OTHERS, 4]
    turns = [votes[turn:] + votes[:turn] for turn in range(len(votes))]
    trials = turns + [[-vote for vote in turn] for turn in turns]
    with pytest.raises(InputError, match="rejects every viewer"):
        score(key_of(rates=dict.fromkeys(range(11), 1)), synthetic_panel(trials))


def test_equal_scores_at_nine_tenths_of_the_rate_are_a_bd_mos_of_minus_ten():
    scores = score(key_of(), {"only": FALLING * 2})
    assert [row.bd_mos for row in scores.comparisons] == pytest.approx([-10, -10])
    assert scores.opinions[0].ci95 is None


def test_a_curve_that_is_not_monotonic_has_a_note_and_is_left_out_of_the_average():
    scores = score(key_of(["one", "two"]), {"only": [*FALLING * 3, 20, 10, 30, 40]})
    _, two, average = scores.comparisons
    assert two.bd_mos is None
    assert two.note.startswith("test: quality must rise with the rate")
    assert (average.bd_mos, average.note) == (pytest.approx(-10), "leaves out two")
    assert [line.entries[0].text for line in bd_mos_table(scores).lines][:2] == ["-10.00%", "-"]


def test_bd_mos_needs_four_rate_points():
    scores = score(key_of(rates={22: 800, 37: 100}), {"only": [10, 40] * 2})
    notes = [row.note for row in scores.comparisons]
    assert notes == ["needs 4 rate points, has 2", "no sequence has a value"]


def test_the_average_carries_the_notes_of_its_sequences():
    shifted = [vote + 20 for vote in FALLING]
    one, average = score(key_of(), {"only": [*FALLING, *shifted]}).comparisons
    assert "the curves share only" in one.note
    assert average.note == one.note
