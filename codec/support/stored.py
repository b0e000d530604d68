"""JSON files that carry a format version, so that an older viewlab never misreads a newer one."""

import json
import os
from typing import ClassVar, Self

import pydantic_core
from pydantic import BaseModel, ConfigDict

from viewlab.support.errors import InputError
from viewlab.support.files import atomic_output, regular_input
from viewlab.support.pipes import PathArgument
from viewlab.support.validation import validate

MAX_BYTES = 2 << 30

_OPENING_BYTES = 4096
# White space, and the marks and zero bytes of the encodings that JSON may have.
_BEFORE_OBJECT = b" \t\r\n\0\xef\xbb\xbf\xfe\xff"


class StoredDocument(BaseModel):
    """A versioned JSON file. Unknown keys are passed over, so a later release may add some."""

    model_config = ConfigDict(frozen=True, defer_build=True, allow_inf_nan=False)

    FORMAT: ClassVar[str]
    FORMAT_VERSION: ClassVar[int]

    def to_json(self, indent: int | None = None) -> str:
        header = {"format": self.FORMAT, "format_version": self.FORMAT_VERSION}
        content = header | self.model_dump(mode="json")
        try:
            return pydantic_core.to_json(content, indent=indent).decode()
        except ValueError:
            # A name from an undecodable path is not Unicode. Only the slower writer escapes it.
            return json.dumps(content, indent=indent)

    def save(self, path: PathArgument) -> None:
        with atomic_output(path) as file:
            file.write(f"{self.to_json(indent=1)}\n".encode())

    @classmethod
    def load(cls, path: PathArgument) -> Self:
        """Reads the file. A video given by mistake is refused before it fills the memory."""
        with regular_input(path) as file:
            if os.fstat(file.fileno()).st_size > MAX_BYTES:
                raise InputError(f"{path}: larger than the {MAX_BYTES >> 30} GiB limit")
            if not file.read(_OPENING_BYTES).lstrip(_BEFORE_OBJECT).startswith(b"{"):
                raise InputError(f"{path}: not a {cls.FORMAT} file")
            file.seek(0)
            return cls.from_json(file.read(), path)

    @classmethod
    def from_json(cls, content: bytes, path: PathArgument) -> Self:
        try:
            data = json.loads(content)
        except (ValueError, RecursionError) as error:
            raise InputError(f"{path}: not valid JSON: {error}") from error
        if not isinstance(data, dict) or data.pop("format", None) != cls.FORMAT:
            raise InputError(f"{path}: not a {cls.FORMAT} file")
        version = data.pop("format_version", None)
        if type(version) is not int or version < 1:
            raise InputError(f"{path}: format_version must be a whole number, from 1")
        if version > cls.FORMAT_VERSION:
            raise InputError(
                f"{path}: its format version is {version}, and this viewlab reads up to "
                f"{cls.FORMAT_VERSION}; a newer viewlab is needed"
            )
        return validate(cls, data, str(path))
