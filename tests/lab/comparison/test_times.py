from dataclasses import replace

import pytest
from scipy import stats

from helpers.experiments import QPS, curve_points, read_rows, results_of
from helpers.reports import tables_of
from viewlab.lab.comparison.variants import with_comparisons
from viewlab.lab.report.csv_files import write_times
from viewlab.results.model import Pairing
from viewlab.settings.rate_points import RatePoints


def timed(**seconds):
    """Results in which each variant's repeats take these times, on two sequences."""
    points = [
        replace(point, repeat=repeat)
        for variant, times in seconds.items()
        for repeat, time in enumerate(times, 1)
        for name, factor in (("a", 1), ("b", 1 if variant == "anchor" else 1.1))
        for point in curve_points(variant, name, seconds=[time * factor] * 4)
    ]
    results = results_of([point for point in points if point.repeat == 1])
    results = results.model_copy(update={"repeated_points": [of for of in points if of.repeat > 1]})
    counts = {variant: len(times) for variant, times in seconds.items()}
    pairings = {"test": Pairing("test", "anchor")}
    return with_comparisons(results, pairings, RatePoints("qp", QPS), counts)


def test_a_ratio_of_times_has_students_interval_over_the_repeats(tmp_path):
    results = timed(anchor=[10, 10, 20], test=[15, 16, 28])
    first, _, average = results.comparisons["test"]
    wanted = stats.ttest_1samp([1.5, 1.6, 1.4], 1).confidence_interval()
    assert first.encode_time == pytest.approx(1.5)
    assert (first.encode_spread.low, first.encode_spread.high) == pytest.approx(wanted)
    assert average.encode_spread.by_repeat == pytest.approx([1.05 * of for of in (1.5, 1.6, 1.4)])
    write_times(results, tmp_path / "times.csv")
    row = read_rows(tmp_path / "times.csv")[0]
    assert (float(row["encode_low"]), float(row["encode_high"])) == pytest.approx(wanted)


@pytest.mark.parametrize(("times", "is_marked"), [([15, 16, 14], False), ([11, 9, 11], True)])
def test_a_difference_within_the_noise_is_marked(times, is_marked):
    (table,) = tables_of(timed(anchor=[10, 10, 10], test=times), "bd-rate")
    entry = table.lines[0].entries[table.headings.index("Enc time") - 1]
    assert entry.text == ("103% ±29" if is_marked else "150% ±25")
    assert bool(entry.note and "within the noise" in table.notes[entry.note - 1]) == is_marked


def test_a_variant_that_ran_once_is_named_and_without_repeats_there_is_no_interval():
    (table,) = tables_of(timed(anchor=[10], test=[15, 16]), "bd-rate")
    assert table.remarks == ["The intervals leave out the noise in the one run of anchor."]
    assert timed(anchor=[10], test=[15]).comparisons["test"][0].encode_spread is None
