"""Draws the order of a test's trials, their names, and the side of each reference."""

from collections import Counter
from collections.abc import Sequence
from random import Random

from viewlab.analysis.subjective.key import SIDES, Stimulus, Trial

# Without digits or vowels, a spreadsheet cannot take a name for a number or a date.
_CODE_LETTERS = "bcdfghjklmnpqrstvwxz"
_CODE_LENGTH = 5


def draw_trials(stimuli: Sequence[Stimulus], seed: int, warm_ups: int) -> list[Trial]:
    """The trials in the order of showing: the warm-ups, and then each stimulus once."""
    # Tests of different runs get different names, so that their sheets cannot be mixed up.
    random = Random(f"{seed} {list(stimuli)}")
    order = _shuffled_apart(stimuli, random)
    for _ in range(warm_ups):
        order.insert(0, random.choice(_of_other_sequences(stimuli, order[0].sequence)))
    return [
        Trial(
            name=f"{index + 1:03}-{''.join(random.choices(_CODE_LETTERS, k=_CODE_LENGTH))}",
            stimulus=stimulus,
            reference=random.choice(SIDES),
            is_warm_up=index < warm_ups,
        )
        for index, stimulus in enumerate(order)
    ]


def _shuffled_apart(stimuli: Sequence[Stimulus], random: Random) -> list[Stimulus]:
    """A random order in which a sequence follows itself no more often than it must."""
    waiting = list(stimuli)
    order: list[Stimulus] = []
    while waiting:
        choices = _of_other_sequences(waiting, order[-1].sequence) if order else waiting
        counts = Counter(stimulus.sequence for stimulus in waiting)
        # A sequence with more than half of what is left needs every second place from here on.
        urgent = [stimulus for stimulus in choices if 2 * counts[stimulus.sequence] > len(waiting)]
        order.append(random.choice(urgent or choices))
        waiting.remove(order[-1])
    return order


def _of_other_sequences(stimuli: Sequence[Stimulus], sequence: str) -> Sequence[Stimulus]:
    """The stimuli of other sequences, or all of them if there is no other sequence."""
    return [stimulus for stimulus in stimuli if stimulus.sequence != sequence] or stimuli
