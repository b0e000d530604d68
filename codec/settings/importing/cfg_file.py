"""Reads the `Key : value` lines of one configuration file."""

import re
import reprlib
from dataclasses import dataclass
from pathlib import Path

from viewlab.support.errors import InputError
from viewlab.support.plain_text import read_text
from viewlab.video.camera_file import MAX_CAMERA_BYTES, CameraFile

_ASSIGNMENT = re.compile(r"([A-Za-z_]\w*)\s*:\s*(.*)", re.ASCII)
# A `#` within a word starts no comment, so a file's name may hold one.
_COMMENT = re.compile(r"(?:^|(?<=[\s:]))#.*|(?<=\d)#[^.]*$")


@dataclass(frozen=True)
class CfgLine:
    """A line that is no comment. One that is not `Key : value` has all its text as its value."""

    file: Path
    number: int
    key: str
    value: str

    def fault(self, cause: str) -> InputError:
        return InputError(f"{self.file}: line {self.number}: {self.key}: {cause}")


def read_cfg(path: Path) -> list[CfgLine] | None:
    """The file's lines, or None if it is a sound camera file."""
    lines = []
    for number, written in enumerate(read_text(path, MAX_CAMERA_BYTES).split("\n"), 1):
        # Joined files have a byte-order mark in the middle, and pasted ones non-breaking spaces.
        plain = written.replace("\ufeff", "").replace("\xa0", " ")
        if text := _COMMENT.sub("", plain).strip():
            match = _ASSIGNMENT.fullmatch(text)
            lines.append(CfgLine(path, number, *(match.groups() if match else ("", text))))
    # A camera file's title may look like a key.
    rows = sum(not line.key and _is_row_of_numbers(line.value) for line in lines)
    if not lines or sum(bool(line.key) for line in lines) > rows:
        return lines
    if not rows:
        raise InputError(
            f"{path}: line {lines[0].number}: expected 'Key : value' or a row of a camera file, "
            f"not {reprlib.repr(lines[0].value)}"
        )
    CameraFile(path)
    return None


def _is_row_of_numbers(text: str) -> bool:
    return len(re.findall(r"(?<![\w.])\d[\d.]*", text)) > 4
