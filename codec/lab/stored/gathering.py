"""Finds and reads the files of an experiment's stored variants, before any job runs."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from viewlab.codecs.common.layer_choice import with_layers
from viewlab.codecs.registry import settings_of_stream
from viewlab.lab.experiment.definition import Experiment
from viewlab.lab.stored.finding import MissingFileError, find_file
from viewlab.lab.stored.log_files import LogFile, read_log
from viewlab.lab.stored.logged_points import completed_by, logged_result, with_logged_times
from viewlab.results.figures import figure_names
from viewlab.results.model import Failure, Point, SequenceInfo
from viewlab.results.variant_traits import as_stored
from viewlab.settings.rate_points import RatePoint
from viewlab.settings.schema import Settings
from viewlab.studies.registry import refuse
from viewlab.support.errors import InputError, named_errors

PointKey = tuple[str, str, RatePoint]  # a variant, a sequence and a rate point

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class StoredStream:
    """A stream's file, and its variant's settings with the standard and layers that it has."""

    path: Path
    settings: Settings


@dataclass
class StoredEncodes:
    """What the files gave: `streams` to be measured, and finished `points` from logs.

    `sequences` and `variants` are the experiment's, completed by what the files tell of them.
    """

    sequences: dict[str, SequenceInfo]
    variants: dict[str, Settings]
    streams: dict[PointKey, StoredStream] = field(default_factory=dict)
    points: list[Point] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)
    logs: dict[PointKey, list[tuple[Path, LogFile]]] = field(default_factory=dict)

    @property
    def paths(self) -> list[Path]:
        logs = [path for own in self.logs.values() for path, _ in own]
        return [*(stream.path for stream in self.streams.values()), *logs]

    def completed(self, measured: Iterable[Point]) -> list[Point]:
        """The points of the jobs and those of the logs, with the times that logs give."""
        return [
            with_logged_times(
                point, self.logs.get((point.variant, point.sequence, point.point), ())
            )
            for point in (*measured, *self.points)
        ]


def gather(experiment: Experiment, sequences: Iterable[SequenceInfo]) -> StoredEncodes:
    """A point whose file is missing or unfit becomes a failure, unless all of a variant's do."""
    gatherer = _Gatherer(experiment, {sequence.name: sequence for sequence in sequences})
    for variant, settings in experiment.variants.items():
        if settings.encoder.is_stored:
            with named_errors(f"{experiment.path}: variants.{variant}"):
                refuse("stored", as_stored({variant: settings}))
                gatherer.add_variant(variant)
    return gatherer.found


class _PatternError(InputError):
    """The fault lies with the pattern, and not with one of its files."""


class _Gatherer:
    def __init__(self, experiment: Experiment, sequences: dict[str, SequenceInfo]) -> None:
        self._experiment, self._described = experiment, sequences
        self.found = StoredEncodes(dict(sequences), dict(experiment.variants))
        self._owners: dict[tuple[str, str], PointKey] = {}

    def add_variant(self, variant: str) -> None:
        points, failures, settings = self._experiment.points[variant], [], []
        untimed: list[InputError] = []
        for sequence in self._described:
            for point in points.of(sequence):
                try:
                    settings.append(self._add_point((variant, sequence, point)))
                except _PatternError:
                    raise
                except InputError as error:
                    is_missing = isinstance(error, MissingFileError)
                    failures.append(
                        Failure(variant, sequence, point, str(error), points.kind, 1, is_missing)
                    )
                else:
                    untimed += self._add_further_logs((variant, sequence, point))
        if not settings:
            raise InputError(f"none of its files can be used; the first is {failures[0].message}")
        self.found.variants[variant] = settings[0]
        self.found.failures += failures
        if failures:
            _log.warning(
                "%s lacks %d of its points: %s", variant, len(failures), failures[0].message
            )
        for fault in untimed:
            _log.warning("%s, so %s has no time from it", fault, variant)

    def _add_point(self, key: PointKey) -> Settings:
        variant, name, point = key
        settings = self._experiment.variants[variant]
        path = find_file(settings.encoder.files[0], self._described[name], point)
        if settings.encoder.kind == "streams":
            self._claim(key, str(path.resolve()), path)
            self.found.streams[key] = StoredStream(path, settings_of_stream(settings, path))
            return self.found.streams[key].settings
        log = read_log(path, self._qp_of(key))
        if not log.figures:
            raise InputError(
                f"{path}: is a decoder's log, but the first pattern names an encoder's"
            )
        self._claim(key, log.figures.place, path)
        sequence = completed_by(self.found.sequences[name], log.figures)
        result, notes = logged_result(path, log.figures, sequence, settings)
        with named_errors(str(path)):
            settings = with_layers(settings, result.layers)
        self.found.sequences[name], self.found.logs[key] = sequence, [(path, log)]
        self.found.points.append(Point(*key, "", result, notes=notes, log=str(path)))
        return settings

    def _add_further_logs(self, key: PointKey) -> list[InputError]:
        """Reads the logs that only give times, and returns the faults of those that it cannot."""
        variant, name, point = key
        faults = []
        for pattern in self._experiment.variants[variant].encoder.files[1:]:
            try:
                path = find_file(pattern, self._described[name], point)
                log = read_log(path, self._qp_of(key))
                self.found.logs.setdefault(key, []).append((path, log))
            except InputError as error:
                faults.append(error)
        return faults

    def _qp_of(self, key: PointKey) -> int | None:
        return int(key[2]) if self._experiment.points[key[0]].kind == "qp" else None

    def _claim(self, key: PointKey, place: str, path: Path) -> None:
        if (owner := self._owners.setdefault((key[0], place), key)) != key:
            lacking = "sequence" if owner[1] != key[1] else self._experiment.points[key[0]].kind
            raise _PatternError(
                f"{path}: stands for two points; put {{{lacking}}} into encoder.files"
            )


def without_misfits(
    points: list[Point], experiment: Experiment
) -> tuple[list[Point], list[Failure]]:
    """Sets apart each stored point that has other layers or figures than its curve's first."""
    firsts: dict[tuple[str, str], object] = {}
    kept, failures = [], []
    for point in points:
        names = figure_names(point.result)
        is_stored = experiment.variants[point.variant].encoder.is_stored
        if is_stored and firsts.setdefault((point.variant, point.sequence), names) != names:
            message = "has other layers or figures than the first point of its curve"
            kind = experiment.points[point.variant].kind
            failures.append(Failure(point.variant, point.sequence, point.point, message, kind))
        else:
            kept.append(point)
    return kept, failures
