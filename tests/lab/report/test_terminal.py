from helpers.experiments import curve_points, results_of
from viewlab.lab.report.terminal import print_results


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
