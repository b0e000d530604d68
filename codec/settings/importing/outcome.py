"""What an import wrote, and what became of each key."""

from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from textwrap import shorten, wrap
from typing import Literal

KeyStatus = Literal[
    "not_honoured", "honoured", "same", "no_effect", "search", "reporting", "overridden"
]

WIDTH = 100
_SHOWN_VALUE = 48
_HEADINGS: dict[KeyStatus, str] = {
    "honoured": "Honoured",
    "same": "As viewlab has it anyway",
    "no_effect": "Without effect, given the other keys",
    "search": "The reference encoder's search, for which viewlab has its presets",
    "reporting": "The reference encoder's outputs, reports and declarations",
    "overridden": "Overridden by a later line",
}


@dataclass(frozen=True)
class ImportedKey:
    """One line of a file, or without `file` and `line` a default of the reference encoder."""

    key: str
    value: str
    file: str | None
    line: int | None
    status: KeyStatus
    reason: str


@dataclass(frozen=True)
class ImportedConfig:
    dialect: str
    condition: Path
    descriptors: tuple[Path, ...]
    keys: tuple[ImportedKey, ...]
    notes: tuple[str, ...]

    @property
    def not_honoured(self) -> tuple[ImportedKey, ...]:
        return tuple(key for key in self.keys if key.status == "not_honoured")


def printable(text: str) -> str:
    """Users' text, such that it can neither end a comment nor steer a terminal."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in text)


def wrapped(text: str, indent: str = "", width: int = WIDTH) -> list[str]:
    return wrap(
        printable(text),
        width,
        initial_indent=indent,
        subsequent_indent=f"{indent}  ",
        break_on_hyphens=False,
    )


def caveat_lines(imported: ImportedConfig, width: int = WIDTH) -> list[str]:
    """The keys that were not honoured, under their reasons, and then the notes."""
    keys = imported.not_honoured
    lines = [f"Not honoured ({len(keys)}):" if keys else "Not honoured: nothing."]
    reasons = list(dict.fromkeys(key.reason for key in keys))
    ordered = sorted(keys, key=lambda key: reasons.index(key.reason))
    for reason, group in groupby(ordered, key=lambda key: key.reason):
        for key in group:
            place = f"{Path(key.file).name}:{key.line}" if key.file else "by default"
            value = shorten(key.value, _SHOWN_VALUE, placeholder=" ...")
            value = key.value if value == "..." else value  # one long word, such as a path
            lines += wrapped(f"{place}: {' : '.join(filter(None, (key.key, value)))}", "  ", width)
        lines += wrapped(f"- {reason}", "    ", width)
    for note in imported.notes:
        lines += wrapped(f"Note: {note}", width=width)
    return lines


def report_lines(imported: ImportedConfig) -> list[str]:
    """Every key in its class, with those that need a look last."""
    lines = []
    for status, heading in _HEADINGS.items():
        if names := list(dict.fromkeys(key.key for key in imported.keys if key.status == status)):
            lines += wrapped(f"{heading} ({len(names)}): {' '.join(names)}")
    written = ", ".join(map(str, (imported.condition, *imported.descriptors)))
    closing = f"Read as files of {imported.dialect.upper()}. Wrote {written}."
    return [*lines, "", *caveat_lines(imported), "", *wrapped(closing)]
