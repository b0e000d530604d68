"""Reads CSV cells as spreadsheets and people save them, and writes cells that stay text."""

import csv
import io
import re
import reprlib
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from viewlab.support.files import atomic_output

MAX_CSV_CHARACTERS = 256 << 10
MAX_TITLE_ROWS = 100

_DELIMITERS = ",;\t"
_SUMMARY_LABELS = {"total", "sum", "average", "avg", "mean"}
_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([.,]\d{3})+")
_FORMULA_STARTS = ("=", "+", "-", "@")

Header = TypeVar("Header")


class CsvRow(NamedTuple):
    line: int
    cells: list[str]

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class CsvTable(Generic[Header]):
    """A CSV file's `rows` below its header, without empty ones, comments and totals."""

    header: Header
    rows: list[CsvRow]
    delimiter: str


def find_table(
    text: str, parse_header: Callable[[CsvRow], Header | None], wanted: str
) -> CsvTable[Header]:
    """Finds the first row that parses as a header, and its delimiter. Raises ValueError."""
    if len(text) > MAX_CSV_CHARACTERS:
        raise ValueError(f"larger than the {MAX_CSV_CHARACTERS >> 10} KiB limit for CSV")
    for delimiter in _DELIMITERS:
        rows = _split_rows(text, delimiter)
        for row in islice(rows, MAX_TITLE_ROWS + 1):
            if header := parse_header(row):
                return CsvTable(header, _body(rows, len(row.cells)), delimiter)
    raise ValueError(f"found no row that names {wanted}")


def bare_title(cell: str) -> str:
    """A title in lower case, with nothing but its letters and digits."""
    return re.sub(r"[\W_]", "", cell.casefold())


def only_column(columns: Sequence[int], header: CsvRow, meaning: str) -> int:
    if len(columns) > 1:
        titles = " and ".join(repr(header.cells[column]) for column in columns[:2])
        raise ValueError(f"line {header.line}: {titles} could each be {meaning}; keep one")
    return columns[0]


def decimal_mark(
    rows: Sequence[CsvRow], delimiter: str, *, grouped: Sequence[int], plain: Sequence[int] = ()
) -> str:
    """The table's decimal mark. Where 1,234 reads two ways, the other numbers decide."""
    doubtful = None
    for column in (*plain, *grouped):
        for row in rows:
            cell = row.at(column)
            if column in grouped and _MAYBE_THOUSANDS.fullmatch(cell):
                if "," in cell or delimiter == ";":
                    doubtful = doubtful or f"line {row.line}: {cell!r}"
            elif marks := re.findall(r"[.,]", cell):
                return str(marks[-1])
    if doubtful:
        raise ValueError(
            f"{doubtful} may have decimals or thousands; "
            "remove a thousands separator, or add a zero to the decimals"
        )
    return "."


def number_at(row: CsvRow, column: int, mark: str, *, grouped: bool = False) -> float:
    cell = row.at(column)
    grouping = "[ '\u2019" + (",]" if mark == "." else ".]")
    whole = rf"\d*|[1-9]\d{{0,2}}({grouping}\d{{3}})+" if grouped else r"\d*"
    number = cell.replace("\N{MINUS SIGN}", "-")
    if not re.fullmatch(rf"[-+]?(?=[{mark}]?\d)({whole})([{mark}]\d*)?([eE][-+]?\d+)?", number):
        raise ValueError(
            f"line {row.line}, column {column + 1}: expected a number such as "
            f"38{mark}5, not {reprlib.repr(cell) if cell else 'an empty cell'}"
        )
    return float(re.sub(grouping, "", number).replace(mark, "."))


def write_csv(path: Path, columns: list[str], rows: Iterable[list[object]]) -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_never_a_formula, columns))
    writer.writerows(map(_never_a_formula, row) for row in rows)
    with atomic_output(path) as file:
        file.write(text.getvalue().encode(errors="replace"))


def _split_rows(text: str, delimiter: str) -> Iterator[CsvRow]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for record in reader:
            cells = [unicodedata.normalize("NFKC", cell).strip() for cell in record]
            if any(cells):
                yield CsvRow(reader.line_num, cells)
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num}: {error}") from error


def _body(rows: Iterable[CsvRow], width: int) -> list[CsvRow]:
    body = [row for row in rows if not row.cells[0].startswith("# ")]
    for row in body:
        if any(row.cells[width:]):
            raise ValueError(
                f"line {row.line} has more cells than the header; "
                "with decimal commas, separate the cells by semicolons"
            )
    # On several rows, such a word is a name: a variant may be called "mean".
    labels = [_SUMMARY_LABELS.intersection(map(bare_title, row.cells)) for row in body]
    counts = Counter(label for own in labels for label in own)
    return [row for row, own in zip(body, labels, strict=True) if 1 not in map(counts.get, own)]


def _never_a_formula(value: object) -> object:
    """A cell with an apostrophe before text that a spreadsheet would evaluate."""
    if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value
