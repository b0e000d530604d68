"""The manual's pages, and the code and commands that they show."""

import re
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
PAGES = {
    path.name: path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}

_FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
_SAVED_AS = re.compile(r"Save this (?:beside it )?as `([^`]+)`")


class Block(NamedTuple):
    """`file` is the name under which the reader is told to save it."""

    language: str
    text: str
    file: str | None

    @property
    def lines(self):
        """As a shell sees them: joined where they continue, and without comments."""
        joined = re.sub(r"\\?\n +", " ", self.text)
        return [re.sub(r" +#.*", "", line) for line in joined.splitlines()]


def blocks_of(page):
    text = PAGES[page]
    for fence in _FENCE.finditer(text):
        saved = _SAVED_AS.search(text[: fence.start()].rstrip().rpartition("\n\n")[2])
        yield Block(fence[1], fence[2], saved and saved[1])


def prose_of(page):
    return _FENCE.sub("", PAGES[page])


def commands_in_prose(page):
    spans = re.findall(r"`([^`]+)`", prose_of(page))
    return [" ".join(span.split()) for span in spans if re.match(r"(viewlab|make)\s", span)]
