import random
import re
from dataclasses import replace

import pytest
from rich.cells import cell_len

from helpers.experiments import curve_points, results_of
from viewlab.lab.report.terminal import print_results
from viewlab.lab.report.terminal_tables import print_table
from viewlab.results.tables import Entry, Line, Table


def printed_lines(capsys, points, **options):
    print_results(results_of(points, **options))
    return [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]


def test_the_table_has_a_line_for_each_sequence_and_class_and_the_average(capsys):
    points = curve_points("anchor", "[red]a") + curve_points("anchor", "b")
    points += curve_points("test", "[red]a", scale=0.9, seconds=(2, 2, 2, 2))
    points += curve_points("test", "b", psnrs=(59, 56, 53, 50))
    lines = printed_lines(capsys, points, classes={"[red]a": "D"})
    assert "[red]a -10.00% -10.00% -10.00% 200% 100%" in lines
    assert "b - [1] - [1] - [1] 100% 100%" in lines
    assert "Class D -10.00% -10.00% -10.00% 200% 100%" in lines
    assert "Average -10.00% [2] -10.00% [2] -10.00% [2] 150% 100%" in lines
    assert "[2] leaves out b" in lines


def test_an_anchor_alone_shows_its_rate_points(capsys):
    lines = printed_lines(capsys, curve_points("anchor", "a"))
    assert "anchor, a 22 800.00 39.000 39.000 39.000 1.00 1.00" in lines


def test_a_name_cannot_steer_the_terminal(capsys):
    name = "a\x1b[2J"
    lines = printed_lines(capsys, curve_points("anchor", name) + curve_points(name, name))
    assert "a [2J against anchor" in lines
    assert "\x1b" not in "".join(lines)


def test_the_averages_come_first_and_long_details_only_on_request(capsys):
    points = [
        point
        for index in range(6)
        for name in "abcdefgh"
        for point in curve_points(f"v{index}", name, scale=1 - index / 100)
    ]
    lines = printed_lines(capsys, points)
    assert lines[3] == "v1 against v0 -1.00% -1.00% -1.00% 100% 100%"
    assert len(lines) < 15
    assert "--details, has more: each sequence's BD-rates" in lines[-1]
    print_results(results_of(points), details=True)
    assert re.search(
        r"(?s)Average BD-rate.*\nv5 against v0\n.*Rate points", capsys.readouterr().out
    )


def test_a_table_or_a_column_without_figures_gives_way_to_its_reason(capsys):
    untimed = [
        replace(point, result=replace(point.result, encode_seconds=0, decode_seconds=0))
        for variant in ("anchor", "test")
        for point in curve_points(variant, "a", psnrs=(39, 36))
    ]
    lines = printed_lines(capsys, untimed)
    assert lines[:2] == ["Rate points", "Encode QP kbps Y dB U dB V dB"]
    assert "test against anchor. No Y, U, V: needs 4 rate points, has 2." in lines
    lines = printed_lines(
        capsys, curve_points("anchor", "a") + curve_points("test", "a", planes="y")
    )
    assert lines[1] == "Sequence Y Enc time Dec time"
    assert "No U: test has no psnr_u." in lines


@pytest.mark.parametrize("seed", range(20))
def test_any_table_fits_100_columns_and_keeps_its_figures(capsys, seed):
    draw = random.Random(seed)

    def name():
        return "".join(draw.choices(draw.choice(["ab ", "a", "語"]), k=draw.choice([3, 12, 150])))

    count = draw.choice([1, 9, 30])
    figures = [f"+{1000 + column}.25% ±0.10" for column in range(count)]
    lines = [Line(name(), [Entry(figure, note=1) for figure in figures])]
    groups = [name() for _ in figures] * (seed % 2)
    print_table(Table(name(), [name() for _ in range(count + 1)], lines, [name()], groups))
    out = capsys.readouterr().out
    assert max(map(cell_len, out.splitlines())) <= 100
    assert all(f"{figure} [1]" in out for figure in figures)


def test_each_part_of_a_wide_table_tells_lines_of_one_label_apart(capsys):
    lines = [Line("a", [Entry(f"qp{qp}"), *[Entry("12345.67")] * 12]) for qp in (22, 27)]
    print_table(Table("wide", ["Variant", "QP", *"Y" * 12], lines))
    assert re.findall(r"a +(qp\d+)", capsys.readouterr().out) == ["qp22", "qp27"] * 2
