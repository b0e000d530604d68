"""The marks here are synthetic. None is a viewer's vote."""

import pytest

from viewlab.analysis.subjective.key import Stimulus, Trial
from viewlab.analysis.subjective.sheets import read_differences
from viewlab.support.errors import InputError

STIMULUS = Stimulus("anchor", "clip", 22, 100)
TRIALS = [
    Trial("1-w", STIMULUS, "A", True),
    Trial("2-x", STIMULUS, "A", False),
    Trial("3-z", STIMULUS, "B", False),
]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("trial,A,B\n1-w,,\n2-x,80.5,60\n3-z,100,0\n", "utf-8"),
        ("sep=;\r\nTrial;a;b\r\n2-x;80,5;60\r\n3-z;100;0\r\n;;\r\n", "utf-8-sig"),
        ("B\ttrial\tA\tremark\n0\t3-z\t100\tblurred, a bit\n60\t2-x\t80.5", "utf-16"),
        ('Seat 4\rtrial, A, B\r2-x, "80,5", 60\r3-z, 100, 0\r', "utf-8"),
        ("Trial;A;B;Qualité\n2-X;80,5;60;médiocre\n3-Z;100;0\nMean;90,25;30\n", "cp1252"),
    ],
)
def test_a_sheet_gives_reference_less_decoded_however_it_was_saved(tmp_path, text, encoding):
    sheet = tmp_path / "sheet.csv"
    sheet.write_bytes(text.encode(encoding))
    assert read_differences(sheet, TRIALS) == [20.5, -100]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("3-z,50", "line 3: the mark for B is missing"),
        ("3-z,,50", "line 3: the mark for A is missing"),
        ("3-z,101,50", "line 3: the mark 101 for A is out of range"),
        ("3-z,50,-1", "line 3: the mark -1 for B is out of range"),
        ("3-z,nan,50", "line 3, column 2: expected a number"),
        ("3-z,50,5,60", "line 3 has more cells than the header"),
        ("2-x,50,50", "line 3: trial 2-x is also on line 2"),
        ("3-q,50,50", "line 3: '3-q' is not a trial of this test"),
        ("", "has no line for trial 3-z"),
    ],
)
def test_a_fault_is_named_with_its_file_and_line(tmp_path, line, message):
    sheet = tmp_path / "sheet.csv"
    sheet.write_text(f"trial,A,B\n2-x,50,50\n{line}\n")
    with pytest.raises(InputError, match=f"sheet.csv: {message}"):
        read_differences(sheet, TRIALS)


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("kbps,psnr", "no row that names the columns trial, A and B"),
        ("trial,A,B,a", "'A' and 'a' could each be the column A"),
    ],
)
def test_an_unclear_header_is_refused(tmp_path, header, message):
    sheet = tmp_path / "sheet.csv"
    sheet.write_text(f"{header}\n2-x,30\n")
    with pytest.raises(InputError, match=message):
        read_differences(sheet, TRIALS)
