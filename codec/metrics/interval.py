"""The confidence interval of a mean."""

import math
from collections.abc import Sequence
from statistics import stdev

CONFIDENCE = 0.95


def half_interval(values: Sequence[float]) -> float:
    """Half the confidence interval of a mean, by Student's t, as there are few values."""
    from scipy.special import stdtrit

    factor = float(stdtrit(len(values) - 1, (1 + CONFIDENCE) / 2))
    return factor * stdev(values) / math.sqrt(len(values))
