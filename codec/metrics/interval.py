"""The confidence interval of a mean."""

import math
from collections.abc import Sequence
from statistics import stdev

CONFIDENCE = 0.95


def half_interval(values: Sequence[float]) -> float:
    """By Student's t, since the normal factor of 1.96 is too narrow for a few values."""
    from scipy.special import stdtrit

    factor = float(stdtrit(len(values) - 1, (1 + CONFIDENCE) / 2))
    return factor * stdev(values) / math.sqrt(len(values))
