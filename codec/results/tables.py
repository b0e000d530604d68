"""Tables of text, which the terminal, the page and the exported files all show."""

from dataclasses import KW_ONLY, dataclass, field

EMPTY = "-"
TIME_HEADINGS = ("Enc time", "Dec time")


@dataclass(frozen=True)
class Entry:
    """A table's cell. `tone` is `gain`, `loss` or empty. `note` numbers a note, from 1.

    `change` is the difference from the anchor. Where there is one, the tone is about that.
    """

    text: str
    tone: str = ""
    note: int | None = None
    change: str = ""


@dataclass(frozen=True)
class Line:
    """A table's row. `kind` is `class` or `average` for the lines that sum up others."""

    label: str
    entries: list[Entry]
    kind: str = ""


@dataclass(frozen=True)
class Table:
    """A table of text. `groups`, if any, has a heading above each column of entries.

    `remarks` hold for the whole table. Where it stands alone, as in a paper, `caption` takes the
    place of the title, and `legend` explains the columns.
    """

    title: str
    headings: list[str]
    lines: list[Line]
    notes: list[str] = field(default_factory=list)
    groups: list[str] = field(default_factory=list)
    _: KW_ONLY
    remarks: list[str] = field(default_factory=list)
    caption: str = ""
    legend: str = ""


def printable(text: str) -> str:
    """The text with a space for each line break or control character."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def change_entry(decibels: float) -> Entry:
    """A difference in PSNR, toned by its sign as shown."""
    shown = round(decibels, 2)
    return Entry(f"{shown:+z.2f}", "gain" if shown > 0 else "loss" if shown < 0 else "")
