import pytest

from support.experiments import curve_points, results_of


def rows_of(points, **options):
    return {row.name: row for row in results_of(points, **options).comparisons["test"]}


def test_classes_and_the_average_are_means_over_their_sequences():
    points = []
    for sequence, scale in {"a": 0.9, "b": 0.8, "c": 1.06}.items():
        points += curve_points("anchor", sequence) + curve_points("test", sequence, scale=scale)
    rows = rows_of(points, classes={"a": "D", "b": "D"})
    assert {name: row.cells["y"].bd_rate for name, row in rows.items()} == pytest.approx(
        {"a": -10, "b": -20, "c": 6, "D": -15, "average": -8}
    )


def test_a_time_cell_is_the_geometric_mean_over_the_rate_points():
    points = curve_points("anchor", "a") + curve_points("test", "a", seconds=(1, 2, 2, 4))
    row = rows_of(points)["a"]
    assert (row.encode_time, row.decode_time) == pytest.approx((2, 1))


@pytest.mark.parametrize(
    ("psnrs", "cause"),
    [
        ((39, 33, 36, 30), "must rise"),
        ((59, 56, 53, 50), "no overlap"),
        ((39, 36, 33), "a job failed"),
    ],
)
def test_a_curve_that_cannot_be_compared_is_visibly_left_out_of_the_average(psnrs, cause):
    points = curve_points("anchor", "good") + curve_points("test", "good", scale=0.9)
    points += curve_points("anchor", "bad") + curve_points("test", "bad", psnrs=psnrs)
    rows = rows_of(points)
    assert rows["bad"].cells["y"].bd_rate is None
    assert cause in rows["bad"].cells["y"].note
    assert rows["average"].cells["y"].bd_rate == pytest.approx(-10)
    assert rows["average"].cells["y"].note == "leaves out bad"


def test_fewer_than_four_rate_points_give_times_but_no_bd_rate():
    points = [*curve_points("anchor", "a")[:3], *curve_points("test", "a")[:3]]
    row = rows_of(points)["a"]
    assert row.cells["y"].bd_rate is None
    assert row.cells["y"].note == "needs 4 rate points, has 3"
    assert row.encode_time == pytest.approx(1)


def test_a_sequence_without_chroma_has_only_a_luma_figure():
    points = curve_points("anchor", "a", planes="y") + curve_points("test", "a", planes="y")
    cells = rows_of(points)["a"].cells
    assert [cell.bd_rate for cell in cells.values()] == [0, None, None]
