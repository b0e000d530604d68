import pytest

from helpers.experiments import curve_points, layered_points, results_of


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


@pytest.mark.parametrize(
    ("classes", "average", "note"),
    [("BDF", -10, "leaves out class D and F"), ("BCC", -8, ""), ("DDF", -8, "")],
)
def test_jvets_average_leaves_out_two_classes_if_there_are_others(classes, average, note):
    points = []
    for sequence, scale in {"a": 0.9, "b": 0.8, "c": 1.06}.items():
        points += curve_points("anchor", sequence) + curve_points("test", sequence, scale=scale)
    settings = {"test": {"classes_outside_average": ["D", "F"]}}
    rows = rows_of(points, classes=dict(zip("abc", classes, strict=True)), settings=settings)
    cell = rows["average"].cells["y"]
    assert (cell.bd_rate, cell.note) == (pytest.approx(average), note)
    assert rows.keys() >= set(classes)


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


STEREO = {"texture0": 4, "texture1": 4}
STEREO_WITH_DEPTH = STEREO | {"depth0": 1, "depth1": 1}


def layered_cells(anchor, test):
    points = layered_points("anchor", "a", **anchor) + layered_points("test", "a", **test)
    all_views = {"multiview": {"views": None}}
    return rows_of(points, settings={"anchor": all_views})["a"].cells


def test_each_multiview_measure_takes_the_rate_of_its_own_layers():
    cells = layered_cells(STEREO_WITH_DEPTH, STEREO_WITH_DEPTH | {"texture1": 2, "depth1": 1.5})
    assert {name: cell.bd_rate for name, cell in cells.items()} == pytest.approx(
        {"texture0": 0, "texture1": -50, "texture": -25, "depth": 25}
        | {"total": -15, "synthesized": -15}
    )


def test_a_variant_that_drops_depth_has_a_total_but_no_depth_or_synthesized_figure():
    cells = layered_cells(STEREO_WITH_DEPTH, STEREO)
    assert (cells["depth"].bd_rate, cells["depth"].note) == (None, "test codes no depth")
    assert cells["synthesized"].bd_rate is None
    assert cells["total"].bd_rate == pytest.approx(-20)
    assert "depth" in cells["total"].note


def test_variants_with_different_views_are_compared_view_by_view_only():
    cells = layered_cells(STEREO | {"texture2": 4}, STEREO)
    assert [name for name, cell in cells.items() if cell.bd_rate is not None] == list(STEREO)
    assert cells["texture"].note == "the two variants code different views"


def test_a_view_that_a_sequence_lacks_is_left_out_of_the_average():
    points = layered_points("anchor", "two", **STEREO) + layered_points("test", "two", **STEREO)
    points += layered_points("anchor", "three", **STEREO, texture2=4)
    points += layered_points("test", "three", **STEREO, texture2=3)
    rows = rows_of(points)
    assert rows["two"].cells["texture2"].note == "the stream codes no texture2"
    assert rows["average"].cells["texture2"].bd_rate == pytest.approx(-25)
    assert rows["average"].cells["texture2"].note == "leaves out two"
