"""The values that a stack of files gives, and the record of what became of each line."""

import reprlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import get_args

from viewlab.settings.importing.cfg_file import CfgLine
from viewlab.settings.importing.key_declaration import SOURCE, CfgKey, Dialect
from viewlab.settings.importing.key_table import KEYS, key_named, own_name, why_unknown
from viewlab.settings.importing.outcome import ImportedKey, KeyStatus
from viewlab.support.yaml_text import parse_number

_GRAVEST_FIRST = get_args(KeyStatus)
_LARGEST = 2**31 - 1  # the reference encoders' numbers have 32 bits


@dataclass
class Ledger:
    """The verdicts so far. A default of the reference encoder goes by its key and value."""

    verdicts: dict[CfgLine | tuple[str, str], tuple[KeyStatus, list[str]]] = field(
        default_factory=dict
    )
    notes: list[str] = field(default_factory=list)

    def record(
        self, subject: CfgLine | tuple[str, str], status: KeyStatus, reason: str = ""
    ) -> None:
        """The graver verdict stands, so a key that is honoured only in part is listed."""
        before, reasons = self.verdicts.get(subject, (status, []))
        if _GRAVEST_FIRST.index(status) < _GRAVEST_FIRST.index(before):
            self.verdicts[subject] = status, [reason]
        elif status == before:
            self.verdicts[subject] = status, [*reasons, reason]

    def imported_keys(self, lines: Sequence[CfgLine]) -> Iterator[ImportedKey]:
        defaults = [subject for subject in self.verdicts if isinstance(subject, tuple)]
        subjects: list[CfgLine | tuple[str, str]] = [*lines, *defaults]
        for subject in subjects:
            status, reasons = self.verdicts.get(subject, ("overridden", []))
            reason = "; ".join(dict.fromkeys(filter(None, reasons)))
            if isinstance(subject, tuple):
                yield ImportedKey(*subject, None, None, status, reason)
            else:
                place = str(subject.file), subject.number
                yield ImportedKey(subject.key, subject.value, *place, status, reason)


class Configuration:
    """A later line wins, and a key that no line sets has the reference encoder's default.

    Reading a value says nothing about it. A mapped key that gets no verdict counts as not honoured.
    """

    def __init__(self, dialect: Dialect, lines: Sequence[CfgLine], ledger: Ledger) -> None:
        self.dialect, self.ledger, self._lines = dialect, ledger, lines
        self.facts: dict[str, bool] = {}  # whether what keys need, such as INTER, is there
        self.stated = {
            own_name(dialect, line.key): line
            for line in lines
            if line.value and key_named(dialect, line.key)
        }

    def text(self, name: str) -> str:
        if name in self.stated:
            return self.stated[name].value
        key = key_named(self.dialect, name)
        return key.default if key else ""

    def numbers(self, name: str) -> list[float]:
        """The numbers with which a value starts. A remark may follow, but no mistyped number."""
        numbers = leading_numbers(self.text(name))
        for word in self.text(name).split()[len(numbers) :][:1]:
            if not numbers or any(map(str.isdigit, word)):
                raise self.stated[name].fault(f"expected a number, not {reprlib.repr(word)}")
        return numbers

    def integers(self, name: str) -> list[int]:
        numbers = self.numbers(name)
        if any(number != int(number) for number in numbers):
            written = reprlib.repr(self.text(name))
            raise self.stated[name].fault(f"expected a whole number, not {written}")
        return list(map(int, numbers))

    def integer(self, name: str) -> int:
        first, *others = self.integers(name) or [0]
        if any(other != first for other in others):
            self.decline(name, "only the first value counts")
        return first

    def within(self, name: str, choices: Sequence[int], value: int | None = None) -> int:
        """The key's value, or the nearest that viewlab has."""
        value = self.integer(name) if value is None else value
        nearest = min(choices, key=lambda choice: (abs(choice - value), -choice))
        self.honour(name)
        if nearest != value:
            is_range = isinstance(choices, range) and choices.step == 1
            allowed = (
                f"{choices[0]} to {choices[-1]}" if is_range else " or ".join(map(str, choices))
            )
            self.decline(name, f"viewlab has {allowed}, and takes {nearest}")
        return nearest

    def expect(self, name: str, ours: int, reason: str) -> None:
        """Judges a key for which viewlab's value follows from other keys."""
        if self.text(name) and self.has_effect(name):
            if self.integer(name) == ours:
                self.mark(name, "same")
            else:
                self.decline(name, reason)

    def has_effect(self, name: str) -> bool:
        key = key_named(self.dialect, name)
        return key is not None and (not key.needs or any(map(self._holds, key.needs.split(" or "))))

    def _holds(self, need: str) -> bool:
        if need in self.facts:
            return self.facts[need]
        return any(self.numbers(need)) and self.has_effect(need)

    def honour(self, *names: str) -> None:
        for name in names:
            self.mark(name, "honoured")

    def mark(self, name: str, status: KeyStatus, reason: str = "") -> None:
        if name in self.stated:
            self.ledger.record(self.stated[name], status, reason)

    def decline(self, name: str, reason: str) -> None:
        subject = self.stated.get(name, (name, self.text(name)))
        self.ledger.record(subject, "not_honoured", reason)

    def note(self, text: str) -> None:
        if text not in self.ledger.notes:
            self.ledger.notes.append(text)

    def judge_the_rest(self) -> None:
        """Gives a verdict, from the table, on each line that has none and is not overridden."""
        for line in self._lines:
            key = key_named(self.dialect, line.key)
            name = own_name(self.dialect, line.key)
            if not line.key:
                self.ledger.record(line, "not_honoured", "not of the form 'Key : value'")
            elif key is None:
                self.ledger.record(line, "not_honoured", why_unknown(self.dialect, line.key))
            elif not line.value:
                self.ledger.record(line, "no_effect", "it has no value")
            elif self.stated[name] == line and line not in self.ledger.verdicts:
                self.ledger.record(line, *self._verdict(name, key))
        for key in KEYS:
            is_omitted = self.dialect in key.dialects and key.name not in self.stated
            if (
                is_omitted
                and key.ours
                and key.default not in key.ours
                and self.has_effect(key.name)
            ):
                self.decline(key.name, key.about)

    def _verdict(self, name: str, key: CfgKey) -> tuple[KeyStatus, str]:
        if key.kind == "search" or key.kind == "reporting":
            return key.kind, ""
        if key.needs == SOURCE:
            if key.default and self.text(name) == key.default:
                return "same", ""
            return "not_honoured", "belongs in a descriptor, and no file gives a sequence's size"
        if not self.has_effect(name):
            return "no_effect", f"it needs {key.needs}"
        if key.kind == "mapped":
            return "not_honoured", "viewlab has no use for it beside the other keys"
        if any(_is_same(self.text(name), ours) for ours in key.ours):
            return "same", ""
        return "not_honoured", key.about


def leading_numbers(text: str) -> list[float]:
    """A comma may follow each. `0,5` is no number, since it may be one or two."""
    numbers = []
    for word in text.split():
        try:
            number = parse_number(word.rstrip(",;"))
        except ValueError:
            break
        if number is None or abs(number) > _LARGEST:
            break
        numbers.append(number)
    return numbers


def _is_same(value: str, ours: str) -> bool:
    """One number of ours stands for each of a list, such as HTM has for its layers."""
    given, own = leading_numbers(value), leading_numbers(ours)
    if given and own:
        return given == own or given == own * len(given)
    return value == ours
