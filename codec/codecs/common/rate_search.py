"""Finds, by trial, the fractional QP and the lambda at which a clip takes a given number of bits.

Rates are compared as logarithms, in which they fall nearly linearly with QP. `decimal` gives the
same logarithms on every machine.
"""

from collections.abc import Callable
from decimal import Context, Decimal
from fractions import Fraction
from typing import NamedTuple

from viewlab.codecs.common.planning.qp_cascade import OperatingPoint

CLOSE = Fraction(1, 100)

_NEAR = Fraction(1, 40)  # what lambda alone can make up, at next to no loss
_MAX_QP_TRIALS = 8
_MAX_LAMBDA_TRIALS = 5
_GRID = 256
_ARITHMETIC = Context(prec=20)


class _Axis(NamedTuple):
    low: Fraction
    high: Fraction
    usual_slope: Fraction  # the fall of the rate's logarithm with each step
    resolution: Fraction  # a narrower bracket holds a jump in the rate, not a solution


_LAMBDA = _Axis(Fraction(-4), Fraction(4), Fraction(4, 100), Fraction(1, 32))


class _Trial(NamedTuple):
    place: Fraction
    excess: Fraction  # the logarithm of the rate over the target


BitCounter = Callable[[OperatingPoint], int]


class RateSearch:
    """Searches for a rate. Each search starts from the QP and slope of the one before."""

    def __init__(self, target_bits: Fraction, first_qp: int, max_qp: int) -> None:
        self._axis = _Axis(Fraction(0), Fraction(max_qp), Fraction(14, 100), Fraction(1, 8))
        self._target_bits = target_bits
        self._qp = Fraction(first_qp)
        self._qp_slope = self._axis.usual_slope

    def approach(self, count_bits: BitCounter) -> None:
        """Searches with a quicker encoder than the real one, to give `settle` a good start."""
        self._qp = self._next_qp(self._search_qp(count_bits, 4 * _NEAR))

    def settle(self, count_bits: BitCounter) -> OperatingPoint:
        """The point that came nearest, which is within CLOSE unless the target is out of reach."""
        trials = self._search_qp(count_bits, _NEAR)
        qp, excess = _best(trials)
        is_beyond = qp in (self._axis.low, self._axis.high) and abs(excess) > 8 * _NEAR
        if abs(excess) <= CLOSE or is_beyond:
            return OperatingPoint(qp)
        trials = [_Trial(Fraction(0), excess)]
        while len(trials) <= _MAX_LAMBDA_TRIALS and abs(_best(trials).excess) > CLOSE:
            shift = _next_place(trials, _LAMBDA, _slope(trials, _LAMBDA.usual_slope))
            if shift is None:
                break
            trials.append(_Trial(shift, self._excess(count_bits(OperatingPoint(qp, shift)))))
        return OperatingPoint(qp, _best(trials).place)

    def _search_qp(self, count_bits: BitCounter, tolerance: Fraction) -> list[_Trial]:
        trials: list[_Trial] = []
        qp: Fraction | None = self._qp
        while qp is not None and len(trials) < _MAX_QP_TRIALS:
            trials.append(_Trial(qp, self._excess(count_bits(OperatingPoint(qp)))))
            self._qp_slope = _slope(trials, self._qp_slope)
            is_done = abs(trials[-1].excess) <= tolerance
            qp = None if is_done else _next_place(trials, self._axis, self._qp_slope)
        return trials

    def _next_qp(self, trials: list[_Trial]) -> Fraction:
        qp = _next_place(trials, self._axis, self._qp_slope)
        return _best(trials).place if qp is None else qp

    def _excess(self, bits: int) -> Fraction:
        ratio = bits / self._target_bits
        quotient = _ARITHMETIC.divide(Decimal(ratio.numerator), Decimal(ratio.denominator))
        return Fraction(_ARITHMETIC.ln(quotient))


def _best(trials: list[_Trial]) -> _Trial:
    return min(trials, key=lambda trial: abs(trial.excess))


def _slope(trials: list[_Trial], expected: Fraction) -> Fraction:
    """The slope of the last two trials. The rate is a staircase, so near ones say little."""
    if len(trials) < 2 or abs(run := trials[-1].place - trials[-2].place) < Fraction(1, 2):
        return expected
    measured = (trials[-2].excess - trials[-1].excess) / run
    return min(max(measured, expected / 4), expected * 4)


def _next_place(trials: list[_Trial], axis: _Axis, slope: Fraction) -> Fraction | None:
    """The next place along the slope, between the nearest trials; None if that is no use."""
    above = max((trial for trial in trials if trial.excess > 0), default=None)
    below = min((trial for trial in trials if trial.excess <= 0), default=None)
    place = trials[-1].place + trials[-1].excess / slope
    if above and below:
        width = below.place - above.place
        if width < axis.resolution:
            return None
        if not above.place < place < below.place:
            place = above.place + width * above.excess / (above.excess - below.excess)
    place = Fraction(round(min(max(place, axis.low), axis.high) * _GRID), _GRID)
    return None if any(trial.place == place for trial in trials) else place
