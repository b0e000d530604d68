"""Shares the side stream's bits among the pictures, and steers lambda to each share."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, TypeVar

from viewlab.kernels.studies.hybrid import LAMBDA_UNIT

Outcome = TypeVar("Outcome")

_REFRESH_WEIGHT = 3  # such a picture has no PDC, and those after it inherit its vectors
_HORIZON = 8  # pictures over which a surplus or a debt is spread
_SLACK = Fraction(1, 50)  # of a picture's share, for each picture that can still make up for it
_MAX_TRIALS = 8

# Lambda moves on a ladder, with this many rungs to the octave.
_RUNGS = 32
_FIRST_RUNG = 14 * _RUNGS
_LOWEST_RUNG, _HIGHEST_RUNG = 6 * _RUNGS, (16 + LAMBDA_UNIT.bit_length() - 1) * _RUNGS


class Share(NamedTuple):
    bits: int
    slack: int


class Budget:
    def __init__(self, total_bits: Fraction, frame_count: int, refresh_period: int) -> None:
        self._frame_count, self._refresh_period = frame_count, refresh_period
        refreshes = len(range(0, frame_count, refresh_period))
        self._unit = total_bits / (frame_count + refreshes * (_REFRESH_WEIGHT - 1))
        self._surplus = Fraction(0)
        self._spent_pictures = 0

    def is_refresh(self, index: int) -> bool:
        return index % self._refresh_period == 0

    def share(self, index: int) -> Share:
        spread = min(self._frame_count - self._spent_pictures, _HORIZON)
        bits = int(self._nominal(index) + self._surplus / spread)
        return Share(max(bits, 1), int(self._unit * _SLACK * spread))

    def spend(self, bits: int) -> None:
        self._surplus += self._nominal(self._spent_pictures) - bits
        self._spent_pictures += 1

    def _nominal(self, index: int) -> Fraction:
        return self._unit * (_REFRESH_WEIGHT if self.is_refresh(index) else 1)


class Steering:
    """Keeps lambda from picture to picture while the bits stay near their share."""

    def __init__(self) -> None:
        self._rung = _FIRST_RUNG

    def meet(self, share: Share, trial: Callable[[int], tuple[Outcome, int]]) -> Outcome:
        """The outcome nearest to the share. `trial` takes lambda, and gives one with its bits."""
        low, high, rung = _LOWEST_RUNG, _HIGHEST_RUNG, self._rung
        best: tuple[int, Outcome] | None = None
        for attempt in range(_MAX_TRIALS):
            outcome, bits = trial(_value_at(rung))
            miss = abs(bits - share.bits)
            if best is None or miss < best[0]:
                best, self._rung = (miss, outcome), rung
            low, high = (rung + 1, high) if bits > share.bits else (low, rung - 1)
            if miss <= share.slack or low > high:
                break
            # Bits fall about as lambda rises, but more slowly near either end.
            rung += (_rung_of(bits) - _rung_of(share.bits)) * (2 + attempt) // 2
            rung = rung if low <= rung <= high else (low + high) // 2
        assert best is not None
        return best[1]


def _value_at(rung: int) -> int:
    octave, step = divmod(rung, _RUNGS)
    return ((_RUNGS + step) << octave) // _RUNGS


def _rung_of(value: int) -> int:
    octave = value.bit_length() - 1
    return (octave - 1) * _RUNGS + (value * _RUNGS >> octave)
