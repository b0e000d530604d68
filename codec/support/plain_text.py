"""Reads text in the encodings and line ends that people save it with."""

import codecs
from pathlib import Path

from viewlab.support.errors import InputError
from viewlab.support.files import file_errors
from viewlab.support.pipes import PathArgument

MAX_TEXT_BYTES = 16 << 20
UNREADABLE = "\N{REPLACEMENT CHARACTER}"

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKED_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_text(path: PathArgument, max_bytes: int = MAX_TEXT_BYTES) -> str:
    """Read UTF-8, UTF-16 or UTF-32 text, with every kind of line end as a line feed.

    A legacy code page is not guessed. Its letters become UNREADABLE, which does no harm in a
    comment or a title.
    """
    with file_errors(path), Path(path).open("rb") as file:
        data = file.read(max_bytes + 1)
    if len(data) > max_bytes:
        raise InputError(f"{path}: over {max_bytes >> 20} MiB, and so past the limit for its kind")
    text = data.decode(_encoding_of(data), "replace").lstrip("\ufeff")
    if "\0" in text:
        raise InputError(f"{path}: not a text file")
    if not text.strip():
        raise InputError(f"{path}: the file is empty")
    for line_end in ("\r\r\n", "\r\n", "\r"):
        text = text.replace(line_end, "\n")
    return text


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKED_ENCODINGS.items():
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows in the zero half of its first character.
    if data[:2].count(0) == 1:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8"
