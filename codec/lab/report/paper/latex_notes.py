"""A table's notes as footnotes: each statement once, under a letter, which reads as no power."""

from collections.abc import Iterable
from string import ascii_lowercase

from viewlab.metrics.mean_notes import SEPARATOR
from viewlab.results.tables import Entry, Line, Table


class Footnotes:
    """The letters hold for the whole table, so that its parts agree."""

    def __init__(self, table: Table) -> None:
        self._statements = [note.split(SEPARATOR) for note in table.notes]
        every = dict.fromkeys(statement for own in self._statements for statement in own)
        self._letters = {statement: _letters(number) for number, statement in enumerate(every)}

    def mark(self, entry: Entry) -> str:
        return ",".join(self._letters[statement] for statement in self._of(entry))

    def of_lines(self, lines: Iterable[Line]) -> dict[str, str]:
        """By letter, the statements that these lines refer to."""
        used = {
            statement for line in lines for entry in line.entries for statement in self._of(entry)
        }
        return {self._letters[of]: of for of in sorted(used, key=self._place)}

    def _of(self, entry: Entry) -> list[str]:
        return sorted(self._statements[entry.note - 1], key=self._place) if entry.note else []

    def _place(self, statement: str) -> tuple[int, str]:
        return len(letters := self._letters[statement]), letters


def _letters(number: int) -> str:
    """From a to z, and on with aa."""
    rounds, place = divmod(number, len(ascii_lowercase))
    return (_letters(rounds - 1) if rounds else "") + ascii_lowercase[place]
