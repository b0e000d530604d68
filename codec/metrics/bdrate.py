"""Bjontegaard deltas: the mean gap between two rate-quality curves (VCEG-M33)."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from viewlab.metrics.curves import Curve, differences
from viewlab.metrics.pchip import pchip_area
from viewlab.metrics.quality_columns import is_weighted
from viewlab.metrics.rate_columns import unit_by_default
from viewlab.support.errors import InputError
from viewlab.support.validation import suggestion

Method = Literal["pchip", "cubic", "akima"]
METHODS: tuple[Method, ...] = get_args(Method)

_MIN_POINTS = {"pchip": 2, "cubic": 4, "akima": 2}
_LOW_OVERLAP = 0.75
# On well-behaved curves the single cubic stays within about 0.2 points of PCHIP.
_CUBIC_TOLERANCE_PERCENT = 1.0
_MAX_DECADES_APART = 300
_HIGHEST_REAL_PSNR = 100


@dataclass(frozen=True)
class BdResult:
    """How a test curve compares with its anchor."""

    bd_rate: float
    """The change of rate at equal quality, in percent. Negative is a saving."""
    bd_quality: float | None
    """The change of quality at equal rate, or None if the curves share no rates."""
    quality_range: tuple[float, float]
    """The qualities that both curves reach, over which `bd_rate` is the mean."""
    overlap: float
    """That range as a share of the range that either curve reaches, from 0 to 1."""
    warnings: tuple[str, ...]
    """Reasons to distrust the figures, one line each."""


class _Graph(NamedTuple):
    """A curve's points, in rising order."""

    x: NDArray[np.float64]
    y: NDArray[np.float64]

    def transposed(self) -> "_Graph":
        return _Graph(self.y, self.x)


def bd_rate(anchor: Curve, test: Curve, method: Method = "pchip") -> BdResult:
    """Compare two curves. Those that allow no honest figure raise an InputError."""
    if method not in METHODS:
        raise InputError(f"unknown BD-rate method {method!r}; {suggestion(method, METHODS)}")
    anchor_name, test_name = anchor.name or "the anchor", test.name or "the test"
    if anchor.metric and test.metric and anchor.metric != test.metric:
        raise InputError(f"{anchor_name} holds {anchor.metric} but {test_name} holds {test.metric}")
    _check_rate_units(anchor, anchor_name, test, test_name)
    base = _log_rate_by_quality(anchor, anchor_name, method)
    other = _log_rate_by_quality(test, test_name, method)
    low, high = _shared_range(base, other)
    if low >= high:
        raise InputError(
            f"no overlap in quality: {anchor_name} spans {base.x[0]:g} to {base.x[-1]:g}, "
            f"{test_name} {other.x[0]:g} to {other.x[-1]:g}"
        )
    percent = _rate_change(base, other, method)
    overlap = (high - low) / float(np.ptp([*base.x, *other.x]))
    return BdResult(
        bd_rate=percent,
        bd_quality=_quality_change(base.transposed(), other.transposed(), method),
        quality_range=(low, high),
        overlap=overlap,
        warnings=(*_doubts(anchor, test), *_warnings(base, other, method, percent, overlap)),
    )


def _check_rate_units(anchor: Curve, anchor_name: str, test: Curve, test_name: str) -> None:
    if anchor.rate_unit == test.rate_unit or None in (anchor.rate_unit, test.rate_unit):
        return
    own, theirs = (
        [unit.base for unit in map(unit_by_default, (of.rate_column, *of.rate_columns)) if unit]
        for of in (anchor.reading, test.reading)
    )
    shared = [unit for unit in own if unit in theirs]
    advice = f"choose --rate {shared[0]}, which both have" if shared else "give both in one unit"
    raise InputError(
        f"{anchor_name} has its rates in {anchor.rate_unit} ({anchor.reading.rate_column!r}) but "
        f"{test_name} in {test.rate_unit} ({test.reading.rate_column!r}), which cannot be "
        f"converted; {advice}"
    )


def _log_rate_by_quality(curve: Curve, name: str, method: Method) -> _Graph:
    if len(curve.rates) != len(curve.qualities):
        raise InputError(f"{name}: {len(curve.rates)} rates but {len(curve.qualities)} qualities")
    points = sorted(set(zip(curve.rates, curve.qualities, strict=True)))
    for rate, quality in points:
        if not (0 < rate < math.inf and math.isfinite(quality)):
            raise InputError(
                f"{name}: the point {_describe(rate, quality)} needs a finite quality "
                "and a finite rate above 0"
            )
    if len(points) < _MIN_POINTS[method]:
        raise InputError(
            f"{name}: more points are needed; {method} takes at least {_MIN_POINTS[method]} "
            f"distinct points, not {len(points)}"
        )
    for lower, higher in pairwise(points):
        if math.isclose(lower[0], higher[0]) or higher[1] <= lower[1]:
            raise InputError(
                f"{name}: quality must rise with the rate, but {_describe(*lower)} "
                f"is followed by {_describe(*higher)}"
            )
    rates, qualities = np.array(points, np.float64).T
    return _Graph(qualities, np.log10(rates))


def _describe(rate: float, quality: float) -> str:
    return f"(rate {rate:.10g}, quality {quality:.10g})"


def _shared_range(anchor: _Graph, test: _Graph) -> tuple[float, float]:
    return float(max(anchor.x[0], test.x[0])), float(min(anchor.x[-1], test.x[-1]))


def _rate_change(anchor: _Graph, test: _Graph, method: Method) -> float:
    decades = _mean_gap(anchor, test, method)
    if not decades < _MAX_DECADES_APART:
        raise InputError(f"the {method} fit diverges on these points")
    return 100 * (10**decades - 1)


def _quality_change(anchor: _Graph, test: _Graph, method: Method) -> float | None:
    low, high = _shared_range(anchor, test)
    return _mean_gap(anchor, test, method) if low < high else None


def _mean_gap(anchor: _Graph, test: _Graph, method: Method) -> float:
    low, high = _shared_range(anchor, test)
    return (_area(test, low, high, method) - _area(anchor, low, high, method)) / (high - low)


def _area(graph: _Graph, low: float, high: float, method: Method) -> float:
    if method == "cubic":
        integral = np.polynomial.Polynomial.fit(graph.x, graph.y, 3).integ()
        return float(integral(high) - integral(low))
    # Through two points every method draws a line, but older SciPy's Akima cannot.
    if method == "pchip" or len(graph.x) == 2:
        return pchip_area(graph.x.tolist(), graph.y.tolist(), low, high)

    from scipy.interpolate import Akima1DInterpolator

    return float(Akima1DInterpolator(graph.x, graph.y).integrate(low, high))


def _doubts(anchor: Curve, test: Curve) -> list[str]:
    """What the curves' files say against comparing them."""
    unlike = differences(anchor.reading.material, test.reading.material)
    doubts = [f"the two sides differ in their {difference}" for difference in unlike]
    titles = anchor.reading.column, test.reading.column
    if all(titles) and is_weighted(titles[0]) != is_weighted(titles[1]):
        doubts.append(
            f"{titles[0]!r} and {titles[1]!r} may be different formulas, since only psnr_yuv "
            "stands for the 6:1:1 mean"
        )
    for curve in (anchor, test):
        doubts += curve.reading.warnings
        is_psnr = "psnr" in (curve.metric or "").lower()
        if is_psnr and max(curve.qualities) > _HIGHEST_REAL_PSNR and not curve.reading.warnings:
            doubts.append(
                f"{curve.name or 'a curve'}: a PSNR of {max(curve.qualities):g} dB suggests that "
                "pictures without error were counted as 999.99 dB"
            )
    return list(dict.fromkeys(doubts))


def _warnings(
    anchor: _Graph, test: _Graph, method: Method, percent: float, overlap: float
) -> tuple[str, ...]:
    warnings = []
    if overlap < _LOW_OVERLAP and not math.isclose(overlap, _LOW_OVERLAP):
        warnings.append(f"the curves share only {overlap:.0%} of their quality range")
    if method == "cubic":
        piecewise = _rate_change(anchor, test, "pchip")
        if abs(percent - piecewise) > _CUBIC_TOLERANCE_PERCENT:
            warnings.append(f"a single cubic is unreliable here; pchip gives {piecewise:+.3f}%")
    return tuple(warnings)
