"""Text for LaTeX: escaped so that it stays text, with a bound on its width, and broken to fit."""

import re
from math import ceil

from viewlab.results.tables import printable

FONT_POINTS = 8  # \footnotesize in a document of 10 pt

_ESCAPES = str.maketrans(
    {
        **{special: f"\\{special}" for special in "&%$#_{}"},
        # After the end of a row, these would be read as its options.
        **{special: f"{{{special}}}" for special in "[]*"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "±": r"$\pm$",
    }
)
# Upper bounds on the widths of Times' letters, in ems. The minus sign is the maths font's.
_EMS = {
    **dict.fromkeys(" .,", 0.25),
    **dict.fromkeys("ijlt:;/", 0.3),
    **dict.fromkeys("fI()[]'!", 0.34),
    **dict.fromkeys("acersz", 0.45),
    **dict.fromkeys("bdghknopquvxy0123456789_", 0.5),
    **dict.fromkeys("+=", 0.57),
    **dict.fromkeys("wABCDEFGHJKLNOPQRSTUVXYZ", 0.73),
    **dict.fromkeys("m-±", 0.84),
    "%": 0.9,
}
_BOLD = 1.12
_LONGEST_WORD, _LONGEST_PIECE = 20, 6


def escaped(text: str) -> str:
    return re.sub(r"-(?=-)", "-{}", printable(text).translate(_ESCAPES))


def breakable(text: str) -> str:
    """Escaped text in which even a long name without spaces may go on in the next line."""
    words = printable(text).split(" ")
    return " ".join(escaped(of) if len(of) <= _LONGEST_WORD else _broken(of) for of in words)


def width_of(text: str, *, is_bold: bool = False) -> float:
    """In points, no less than the text takes."""
    ems = sum(_EMS.get(letter, 1) for letter in text)
    return FONT_POINTS * ems * (_BOLD if is_bold else 1)


def line_count(text: str, room: float) -> int:
    """No fewer lines than the text takes, if it is broken to a width."""
    width = width_of(text)
    return 1 if width <= room else ceil(1.5 * width / room)


def boxed(text: str, room: float, alignment: str, position: str, *, is_bold: bool = False) -> str:
    """The text in as many lines as it needs, in a box that stands on its `t`op or `b`ottom one."""
    words = (
        escaped(of) if width_of(of, is_bold=is_bold) <= room else _broken(of)
        for of in printable(text).split()
    )
    return rf"\parbox[{position}]{{{room:.1f}pt}}{{{alignment}\strut {' '.join(words)}\strut}}"


def _broken(word: str) -> str:
    """A word that may end a line after its punctuation, and wherever it runs on for too long."""
    pieces = re.findall(rf"[^-_/.=+,]{{1,{_LONGEST_PIECE}}}[-_/.=+,]?|.", word)
    return r"\hspace{0pt}".join(map(escaped, pieces))
