"""Adds other encoders' streams to a regression set, as cases that are only decoded."""

from dataclasses import dataclass
from pathlib import Path

from viewlab.analysis.regression.manifest import (
    DECODE_ONLY_FOLDER,
    MANIFEST,
    STREAM_SUFFIXES,
    DecodeOnlyCase,
    RegressionSet,
    existing_set,
)
from viewlab.codecs.streams import decode
from viewlab.lab.execution.executor import LocalExecutor
from viewlab.lab.execution.jobs import file_stem
from viewlab.support.errors import InputError, ViewlabError
from viewlab.support.files import all_or_nothing, copy_output, file_sha256, make_folder
from viewlab.support.folder_lock import claimed_folder


def names_streams(path: Path) -> bool:
    """Whether the path is a stream, or a folder that holds some, and not an experiment."""
    return bool(_streams_in(path)) if path.is_dir() else path.suffix.lower() in STREAM_SUFFIXES


def record_streams(path: Path, folder: Path, executor: LocalExecutor) -> int:
    """Adds streams to a set, or replaces the cases of their names, if all of them decode."""
    existing_set(folder)  # to refuse another kind of folder before anything is made in it
    with claimed_folder(folder):
        return _add_cases(_streams_in(path) if path.is_dir() else [path], folder, executor)


def _add_cases(files: list[Path], folder: Path, executor: LocalExecutor) -> int:
    old = existing_set(folder)
    cases = {case.stream: case for case in old.decode_only} if old else {}
    new: dict[Path, DecodeOnlyCase] = {}
    for file, outcome in zip(files, executor.run([*map(_Recording, files)], folder), strict=True):
        if isinstance(outcome, ViewlabError):
            raise outcome
        if any(outcome.stream == other.stream for other in new.values()):
            raise InputError(f"{file}: another stream has this name, but for the suffix's case")
        new[file] = cases[outcome.stream] = outcome
    recorded = RegressionSet(
        sources=old.sources if old else {},
        cases=old.cases if old else [],
        decode_only=list(cases.values()),
    )
    with all_or_nothing():
        make_folder(folder / DECODE_ONLY_FOLDER)
        for file, case in new.items():
            copy_output(file, folder / case.stream)
        recorded.save(folder / MANIFEST)
    return len(new)


def picture_digests(stream: Path) -> dict[str, list[str]]:
    """The digest of each of a stream's pictures, by layer and in output order."""
    digests: dict[str, list[str]] = {}
    for picture in decode(stream):
        digests.setdefault(picture.layer, []).append(picture.frame.digest())
    return digests


def _streams_in(folder: Path) -> list[Path]:
    files = sorted(folder.glob("[!.]*"))
    return [file for file in files if file.suffix.lower() in STREAM_SUFFIXES and file.is_file()]


@dataclass(frozen=True)
class _Recording:
    file: Path

    @property
    def expected_cost(self) -> float:
        return 0

    def run(self, folder: Path) -> DecodeOnlyCase:
        return DecodeOnlyCase(
            name=self.file.name,
            stream=f"{DECODE_ONLY_FOLDER}/{file_stem(self.file.stem)}{self.file.suffix.lower()}",
            stream_sha256=file_sha256(self.file),
            pictures=picture_digests(self.file),
        )
