"""The content of regression.json: how each stream of a set was made, and what it holds."""

import re
from collections.abc import Collection
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BaseModel, Field, model_validator

from viewlab.codecs.common.picture_records import Fingerprint
from viewlab.codecs.streams import DECODERS
from viewlab.results.figures import LayerResult
from viewlab.support.errors import InputError, first_few
from viewlab.support.stored import StoredDocument

MANIFEST = "regression.json"
DECODE_ONLY_FOLDER = "decode-only"
_BARE_SUFFIXES = [suffix for decoder in DECODERS for suffix in decoder.suffixes]
STREAM_SUFFIXES = (*_BARE_SUFFIXES, ".bin", ".bit", ".mp4", ".m4v", ".mov", ".mkv", ".ts")

# A manifest may come from anyone, so its paths must not lead out of the set.
_FILE_PATTERN = rf"[\w-]+({'|'.join(map(re.escape, STREAM_SUFFIXES))})$"
_STREAM_PATTERN = rf"^streams/[\w-]+/{_FILE_PATTERN}"
_DECODE_ONLY_PATTERN = rf"^{DECODE_ONLY_FOLDER}/{_FILE_PATTERN}"


class RecordedSource(BaseModel):
    """A case's sequence. `locations` are tried in turn: names, or paths from the set."""

    locations: list[Annotated[str, Field(pattern=r"^[^\x00]+$")]] = Field(min_length=1)
    frames: int = Field(ge=1)
    input_hash: str


class Case(BaseModel):
    """One bitstream, with its pictures in coding order."""

    name: str
    sequence: str
    stream: Annotated[str, Field(pattern=_STREAM_PATTERN)]
    stream_sha256: str
    measured: LayerResult
    settings: dict[str, Any]
    pictures: tuple[Fingerprint, ...]


class DecodeOnlyCase(BaseModel):
    """Another encoder's stream, with the MD5 of each picture by layer, in output order."""

    name: str
    stream: Annotated[str, Field(pattern=_DECODE_ONLY_PATTERN)]
    stream_sha256: str
    pictures: dict[str, list[str]]


class RegressionSet(StoredDocument):
    FORMAT = "viewlab regression set"
    FORMAT_VERSION = 1

    sources: dict[str, RecordedSource]
    cases: list[Case]
    decode_only: list[DecodeOnlyCase]

    @model_validator(mode="after")
    def _check_cases(self) -> Self:
        if not self.cases and not self.decode_only:
            raise ValueError("there are no cases")
        for number, case in enumerate(self.cases):
            if case.sequence not in self.sources:
                raise ValueError(f"cases[{number}]: {case.sequence!r} is not among the sources")
            if case.measured.kbps <= 0:
                raise ValueError(f"cases[{number}]: its rate must be above 0")
        return self

    def narrowed(self, patterns: Collection[str]) -> Self:
        """The cases whose name, or a part of it between commas, matches one of the patterns."""
        names = [case.name for case in self.cases] + [case.name for case in self.decode_only]
        chosen: set[str] = set()
        for pattern in patterns:
            if not (matching := [name for name in names if _matches(name, pattern)]):
                raise InputError(
                    f"no case matches {pattern!r}; it has {first_few(list(map(repr, names)), 3)}"
                )
            chosen.update(matching)
        cases = [case for case in self.cases if case.name in chosen]
        return self.model_copy(
            update={
                "sources": {case.sequence: self.sources[case.sequence] for case in cases},
                "cases": cases,
                "decode_only": [case for case in self.decode_only if case.name in chosen],
            }
        )


def _matches(name: str, pattern: str) -> bool:
    parts = (part.casefold() for part in (name, *name.split(", ")))
    return any(of == pattern.casefold() or fnmatchcase(of, pattern.casefold()) for of in parts)


def existing_set(folder: Path) -> RegressionSet | None:
    """The folder's set, if any. An unreadable one is an error, so that nothing replaces it."""
    return RegressionSet.load(folder / MANIFEST) if (folder / MANIFEST).exists() else None
