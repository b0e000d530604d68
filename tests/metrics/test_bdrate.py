import json
from pathlib import Path

import bjontegaard
import numpy as np
import pytest

from viewlab.metrics.bdrate import METHODS, bd_rate
from viewlab.metrics.curves import Curve
from viewlab.support.errors import InputError

PUBLISHED = json.loads(Path(__file__).with_name("published_bd_rates.json").read_text())
VECTORS = {vector["id"]: vector for vector in PUBLISHED["vectors"]}
ANCHOR = Curve([100, 200, 400, 800], [30, 33, 36, 39])


def curves(vector):
    return [Curve(vector[side]["rate"], vector[side]["quality"]) for side in ("anchor", "test")]


@pytest.mark.parametrize("vector", VECTORS.values(), ids=VECTORS)
def test_published_figures_are_reproduced(vector):
    result = bd_rate(*curves(vector), vector["method"])
    assert result.bd_rate == pytest.approx(vector["bd_rate"], abs=vector["tolerance"])
    if "bd_quality" in vector:
        assert result.bd_quality == pytest.approx(vector["bd_quality"], abs=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_random_curves_agree_with_the_bjontegaard_package(method):
    random = np.random.default_rng(1)
    for count in random.integers(4, 8, 20):
        rates = 100 * random.uniform(1.5, 2.5, (2, count)).cumprod(axis=1)
        qualities = 28 + random.uniform(1.5, 3.5, (2, count)).cumsum(axis=1)
        arguments = (rates[0], qualities[0], rates[1], qualities[1], method)
        order = random.permutation(count)
        result = bd_rate(*map(Curve, rates[:, order], qualities[:, order]), method)
        assert result.bd_rate == pytest.approx(bjontegaard.bd_rate(*arguments, min_overlap=0))
        assert result.bd_quality == pytest.approx(bjontegaard.bd_psnr(*arguments, min_overlap=0))


@pytest.mark.parametrize("method", METHODS)
def test_curves_of_unequal_length_are_compared_where_they_overlap(method):
    result = bd_rate(ANCHOR, Curve([90, 180, 360, 720, 1440], [30, 33, 36, 39, 42]), method)
    assert result.bd_rate == pytest.approx(-10)
    assert (result.quality_range, result.overlap, result.warnings) == ((30, 39), 0.75, ())


@pytest.mark.parametrize("method", ["pchip", "akima"])
def test_two_points_are_joined_by_a_line(method):
    assert bd_rate(ANCHOR, Curve([50, 400], [30, 39]), method).bd_rate == pytest.approx(-50)


def test_the_single_cubic_warns_on_a_saturating_metric():
    pair = curves(VECTORS["saturating_metric"])
    assert bd_rate(*pair).bd_rate == pytest.approx(-3.139, abs=5e-4)
    cubic = bd_rate(*pair, "cubic")
    assert cubic.bd_rate == pytest.approx(100421, abs=1)
    assert cubic.warnings == ("a single cubic is unreliable here; pchip gives -3.139%",)


def test_a_small_overlap_warns():
    assert "only 42%" in bd_rate(*curves(VECTORS["jct3v_htm7_depth0"])).warnings[0]


def test_curves_that_share_no_rates_have_no_bd_quality():
    result = bd_rate(ANCHOR, Curve([1, 2, 4, 8], ANCHOR.qualities))
    assert (result.bd_rate, result.bd_quality) == (pytest.approx(-99), None)


def test_quality_that_falls_is_refused_with_its_points():
    with pytest.raises(InputError, match=r"anchor.*56\.1776.*29\.4091.*121\.8584.*28\.0329"):
        bd_rate(*curves(PUBLISHED["non_monotonic"]))


@pytest.mark.parametrize(
    ("test", "method", "cause"),
    [
        (Curve([100], [33], "b.csv"), "pchip", "b.csv: more points are needed"),
        (Curve([1, 2, 3], [30, 31, 32]), "cubic", "at least 4"),
        (Curve([90, 180, 360, 720, 1440], [50, 53, 56, 59, 62]), "pchip", "no overlap"),
        (Curve([0, 100], [30, 33]), "pchip", "above 0"),
        (Curve([50, 100], [30, float("nan")]), "pchip", "finite"),
        (Curve([100, 100], [30, 33]), "pchip", "must rise"),
        (Curve([50, 100], [30]), "pchip", "2 rates but 1 qualities"),
        (ANCHOR, "akma", "did you mean 'akima'"),
    ],
)
def test_curves_that_allow_no_figure_are_refused(test, method, cause):
    with pytest.raises(InputError, match=cause):
        bd_rate(ANCHOR, test, method)


def test_different_metrics_are_not_compared():
    anchor, test = (Curve([1, 2], [30, 40], metric=metric) for metric in ("PSNR", "VMAF"))
    with pytest.raises(InputError, match="holds PSNR but the test holds VMAF"):
        bd_rate(anchor, test)
