"""What a section of the benchmark reports, in one form for both the terminal and JSON."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean

from viewlab.results.tables import EMPTY, Entry, Line, Table

Value = str | float | None
FindingsRow = dict[str, Value]

MEAN = "mean"


@dataclass(frozen=True)
class Column:
    """A column of findings: `key` names its value in a row, and `template` formats that."""

    key: str
    heading: str
    template: str = "{}"

    def text(self, row: FindingsRow) -> str:
        return EMPTY if row[self.key] is None else self.template.format(row[self.key])


CLIP = Column("clip", "Clip")


@dataclass(frozen=True)
class Findings:
    """What one section has measured. `facts` are the values that hold for all rows."""

    title: str
    columns: Sequence[Column]
    rows: list[FindingsRow]
    facts: FindingsRow = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def as_json(self) -> dict[str, object]:
        return {"title": self.title, **self.facts, "rows": self.rows, "notes": self.notes}

    def as_table(self) -> Table:
        label, *others = self.columns
        lines = [
            Line(
                label.text(row),
                [Entry(column.text(row)) for column in others],
                "average" if row.get(CLIP.key) == MEAN else "",
            )
            for row in self.rows
        ]
        return Table(self.title, [column.heading for column in self.columns], lines, self.notes)


def with_mean(rows: list[FindingsRow]) -> list[FindingsRow]:
    """Adds the mean over clips to their rows. A figure that one clip lacks has no mean."""
    mean = {key: _mean([row[key] for row in rows]) for key in rows[0]}
    return [*rows, mean | {CLIP.key: MEAN}]


def _mean(values: list[Value]) -> Value:
    if isinstance(values[0], str):
        return values[0]
    numbers = [value for value in values if isinstance(value, int | float)]
    return fmean(numbers) if len(numbers) == len(values) else None
