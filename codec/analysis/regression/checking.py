"""Checks that a regression set still decodes to its pictures, and encodes to its bytes."""

from collections.abc import Collection
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import Literal

from viewlab.analysis.regression.decode_only import picture_digests
from viewlab.analysis.regression.manifest import (
    MANIFEST,
    Case,
    DecodeOnlyCase,
    RecordedSource,
    RegressionSet,
)
from viewlab.codecs.common.codec import Encoding
from viewlab.codecs.common.picture_records import first_mismatch
from viewlab.codecs.registry import codec_for
from viewlab.codecs.streams import decode
from viewlab.lab.execution.executor import LocalExecutor
from viewlab.lab.execution.tasks import Task
from viewlab.lab.roundtrip.decoding import duration_of, measure_stream
from viewlab.lab.roundtrip.preparation import prepare
from viewlab.lab.roundtrip.prerender import prerendered
from viewlab.results.figures import summarize
from viewlab.settings.named_code import loop_filter_files, refuse_code
from viewlab.settings.overlays import Overlay
from viewlab.settings.resolve import check_combinations
from viewlab.settings.schema import Settings
from viewlab.support.errors import InputError, ViewlabError, named_errors
from viewlab.support.files import file_sha256
from viewlab.support.scratch import scratch_folder
from viewlab.support.validation import validate
from viewlab.video.sequence import Sequence, open_sequence, source_clips

RegressionKind = Literal["decoding", "encoding", "source", "stream", "check"]

_HEADLINES: dict[RegressionKind, str] = {
    "decoding": "decoding broke",
    "encoding": "encoding broke",
    "source": "the source changed",
    "stream": "the stored stream changed",
    "check": "the check did not finish",
}


@dataclass(frozen=True)
class Regression:
    """One way in which a case differs from its record."""

    case: str
    kind: RegressionKind
    detail: str

    def __str__(self) -> str:
        return f"{self.case}: {_HEADLINES[self.kind]}: {self.detail}"


@dataclass(frozen=True)
class RegressionReport:
    """The names of the cases that were checked, and what differed."""

    cases: tuple[str, ...]
    regressions: tuple[Regression, ...]

    @property
    def passed(self) -> bool:
        return not self.regressions


def check(
    folder: Path, executor: LocalExecutor, *, allow_code: bool = False, only: Collection[str] = ()
) -> RegressionReport:
    manifest = folder / MANIFEST
    whole = RegressionSet.load(manifest)
    with named_errors(str(manifest)):
        stored = whole.narrowed(only) if only else whole
    numbers = {id(case): number for number, case in enumerate(whole.cases)}
    settings = [
        _recorded_settings(
            Overlay(case.settings, f"{manifest}: cases[{numbers[id(case)]}]"), allow_code
        )
        for case in stored.cases
    ]
    regressions, sequences = [], {}
    with ExitStack() as stack:
        for name, source in stored.sources.items():
            try:
                sequences[name] = _reopen(source, folder, stack)
            except InputError as error:
                detail = f"{error}; its streams were only decoded"
                regressions.append(Regression(name, "source", detail))
        checks: list[Task[list[Regression]]] = [
            _CaseCheck(case, own, sequences.get(case.sequence))
            for case, own in zip(stored.cases, settings, strict=True)
        ]
        outcomes = executor.run([*checks, *map(_DecodeOnlyCheck, stored.decode_only)], folder)
    cases: list[Case | DecodeOnlyCase] = [*stored.cases, *stored.decode_only]
    for case, outcome in zip(cases, outcomes, strict=True):
        if isinstance(outcome, ViewlabError):
            outcome = [Regression(case.name, "check", str(outcome))]
        regressions += outcome
    return RegressionReport(tuple(case.name for case in cases), tuple(regressions))


def _recorded_settings(overlay: Overlay, allow_code: bool) -> Settings:
    """A case's settings, over no condition or preset. A newer key has its default."""
    if not allow_code:
        refuse_code(overlay)
    settings = validate(Settings, overlay.values, overlay.origin)
    check_combinations(settings, [overlay])
    if settings.encoder.is_outside:
        raise InputError(f"{overlay.origin}: encoder.kind: a regression set encodes with viewlab")
    return settings


def _reopen(source: RecordedSource, folder: Path, stack: ExitStack) -> Sequence:
    """Opens a recorded source. A scene is rendered once, into files that last with `stack`."""
    faults: list[str] = []
    for location in source.locations:
        try:
            sequence = open_sequence(location, relative_to=folder).first(source.frames)
            sequence = stack.enter_context(prerendered(sequence, source_clips(sequence)))
            if sequence.content_hash() == source.input_hash:
                return sequence
            faults.insert(0, f"{location} is not the clip that was recorded")
        except InputError as error:
            faults.append(str(error))
    raise InputError(faults[0])


def _stream_fault(stream: Path, sha256: str) -> str | None:
    if not stream.is_file():
        return f"{stream} is missing"
    if file_sha256(stream) != sha256:
        return f"{stream} is not the file that was recorded"
    return None


@dataclass(frozen=True)
class _DecodeOnlyCheck:
    case: DecodeOnlyCase

    @property
    def expected_cost(self) -> float:
        return sum(map(len, self.case.pictures.values()))

    def run(self, folder: Path) -> list[Regression]:
        stream = folder / self.case.stream
        if fault := _stream_fault(stream, self.case.stream_sha256):
            return [Regression(self.case.name, "stream", fault)]
        if fault := self._decoding_fault(stream):
            return [Regression(self.case.name, "decoding", fault)]
        return []

    def _decoding_fault(self, stream: Path) -> str | None:
        try:
            decoded = picture_digests(stream)
        except ViewlabError as error:
            return str(error)
        for layer in self.case.pictures | decoded:
            pairs = zip_longest(self.case.pictures.get(layer, []), decoded.get(layer, []))
            for index, (old, new) in enumerate(pairs):
                if old != new:
                    return f"{layer} picture {index} is the first that differs"
        return None


@dataclass(frozen=True)
class _CaseCheck:
    """Judges encoding without the decoder, and decoding without the encoder."""

    case: Case
    settings: Settings
    sequence: Sequence | None

    @property
    def expected_cost(self) -> float:
        return self.case.measured.kbps * len(self.case.pictures)

    def run(self, folder: Path) -> list[Regression]:
        stream = folder / self.case.stream
        faults: dict[RegressionKind, str | None] = {
            "stream": _stream_fault(stream, self.case.stream_sha256),
            "decoding": self._decoding_fault(stream) if stream.is_file() else None,
            "encoding": self._encoding_fault(self.sequence) if self.sequence else None,
        }
        return [Regression(self.case.name, kind, fault) for kind, fault in faults.items() if fault]

    def _decoding_fault(self, stream: Path) -> str | None:
        decoded = {}
        try:
            for picture in decode(stream, python=loop_filter_files(self.settings)):
                decoded[picture.layer, picture.index] = picture.frame.digest()
        except ViewlabError as error:
            return f"after {len(decoded)} of {len(self.case.pictures)} pictures: {error}"
        if mismatch := first_mismatch(self.case.pictures, decoded):
            return f"{mismatch} is the first that differs; {self._change_in(stream)}"
        return None

    def _encoding_fault(self, sequence: Sequence) -> str | None:
        with scratch_folder() as folder:
            stream, codec = folder / "new", codec_for(self.settings)
            try:
                encoding = codec.encode(prepare(sequence, codec).coded, stream)
            except ViewlabError as error:
                return str(error)
            if file_sha256(stream) == self.case.stream_sha256:
                return None
            return f"{self._first_difference(encoding)}; {self._change_in(stream)}"

    def _first_difference(self, encoding: Encoding) -> str:
        for old, new in zip_longest(self.case.pictures, encoding.fingerprints):
            if old != new:
                return f"{(old or new).name} is the first that differs"
        return "the stream's hash differs, though no picture's does"

    def _change_in(self, stream: Path) -> str:
        if self.sequence is None:
            return "rate and PSNR cannot be measured without the source"
        try:
            codec = codec_for(self.settings)
            pictures = measure_stream(stream, codec, prepare(self.sequence, codec)).pictures
        except ViewlabError as error:
            return f"rate and PSNR cannot be measured: {error}"
        old, new = self.case.measured, summarize(pictures, duration_of(self.sequence))
        changes = [f"rate {old.kbps:.3f} to {new.kbps:.3f} kbps ({new.kbps / old.kbps - 1:+.2%})"]
        changes += [
            f"{metric.replace('_', ' ').upper()} {new.quality[metric] - before:+.3f}"
            + " dB" * ("psnr_" in metric)
            for metric, before in old.quality.items()
            if metric in new.quality
        ]
        return ", ".join(changes)
