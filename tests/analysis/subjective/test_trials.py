from collections import Counter
from itertools import pairwise

import pytest

from viewlab.analysis.subjective.key import Stimulus
from viewlab.analysis.subjective.trials import draw_trials


def stimuli_of(*counts):
    return [
        Stimulus("anchor", f"clip{sequence}", point, 100.0)
        for sequence, count in enumerate(counts)
        for point in range(count)
    ]


@pytest.mark.parametrize("counts", [(8,), (8, 8), (4, 4, 4), (7, 3, 3), (9, 2, 1), (1, 1)])
def test_each_stimulus_is_scored_once_and_sequences_repeat_only_where_they_must(counts):
    stimuli = stimuli_of(*counts)
    unavoidable = max(0, 2 * max(counts) - sum(counts) - 1)
    for seed in range(50):
        order = [trial.stimulus for trial in draw_trials(stimuli, seed, 0)]
        assert Counter(order) == Counter(stimuli)
        assert sum(a.sequence == b.sequence for a, b in pairwise(order)) == unavoidable


def test_warm_ups_come_first_and_keep_sequences_apart_too():
    trials = draw_trials(stimuli_of(4, 4), 1, 5)
    assert [trial.is_warm_up for trial in trials] == [True] * 5 + [False] * 8
    assert all(a.stimulus.sequence != b.stimulus.sequence for a, b in pairwise(trials))


def test_the_seed_decides_the_draw():
    stimuli = stimuli_of(8, 8)
    assert draw_trials(stimuli, 1, 2) == draw_trials(stimuli, 1, 2)
    first, second = ([trial.stimulus for trial in draw_trials(stimuli, seed, 2)] for seed in (1, 2))
    assert first != second


def test_the_reference_is_on_either_side_about_equally_often():
    sides = Counter(trial.reference for trial in draw_trials(stimuli_of(100, 100), 1, 0))
    assert 80 < sides["A"] < 120


def test_another_run_gets_other_names_from_the_same_seed():
    one, other = ({trial.name for trial in draw_trials(stimuli_of(n), 1, 0)} for n in (4, 5))
    assert not one & other
