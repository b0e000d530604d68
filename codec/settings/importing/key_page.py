"""Writes the manual's tables of keys: `python -m viewlab.settings.importing.key_page PAGE`."""

import re
import sys
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from viewlab.settings.importing.key_declaration import ALL, SOURCE, CfgKey, Dialects
from viewlab.settings.importing.key_table import KEYS
from viewlab.settings.importing.mapped_keys import ALIASES
from viewlab.settings.reference import markdown_table

_MARKED_TABLE = re.compile(r"(<!-- keys: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
_HEADINGS = {
    "mapped": ("Key = default", "Of", "Needs", "Setting"),
    "fixed": ("Key = viewlab's value", "Of", "Needs", "Why no other is honoured"),
    "search": ("Keys", "Of"),
    "reporting": ("Keys", "Of"),
    "aliases": ("Key", "Of", "Read as"),
}


def with_current_keys(page: str) -> str:
    """Fill in each `<!-- keys: KIND -->` ... `<!-- end -->` of a Markdown page."""

    def filled(match: re.Match[str]) -> str:
        heading = _HEADINGS[match[2]]
        table = markdown_table(heading, (row[: len(heading)] for row in _rows(match[2])))
        return f"{match[1]}{table}{match[3]}"

    return _MARKED_TABLE.sub(filled, page)


def _rows(kind: str) -> Iterator[tuple[str, ...]]:
    if kind == "aliases":
        yield from ((f"`{name}`", _owners(of), f"`{to}`") for name, (of, to) in ALIASES.items())
    keys = (key for key in KEYS if key.kind == kind)
    for (dialects, needs, about), group in groupby(keys, lambda k: (k.dialects, k.needs, k.about)):
        shown = "" if needs == SOURCE else re.sub(r"\b[A-Z]\w+", r"`\g<0>`", needs)
        yield ", ".join(map(_with_value, group)), _owners(dialects), shown, about


def _with_value(key: CfgKey) -> str:
    values = " or ".join(key.ours) if key.kind == "fixed" else key.default
    differs = key.ours and key.default not in key.ours
    return (
        f"`{key.name}`"
        + f" = {values}" * bool(values)
        + f" (default {key.default})" * bool(differs)
    )


def _owners(dialects: Dialects) -> str:
    return "All" if dialects == ALL else ", ".join(map(str.upper, dialects))


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:]):
        path.write_text(with_current_keys(path.read_text(encoding="utf-8")), encoding="utf-8")
