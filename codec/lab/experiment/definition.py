"""Reads an experiment file, and resolves every sequence and setting that it names."""

import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from viewlab.lab.experiment.expansion import ablations, sweeps
from viewlab.lab.experiment.file_keys import MAX_VARIANTS, Comparison, ExperimentFile, Kept, Scope
from viewlab.lab.experiment.repeats import repeat_count
from viewlab.lab.experiment.unread_sequences import unread_sequence
from viewlab.results.model import AVERAGE, Pairing, SequenceInfo
from viewlab.settings.conditions import is_condition_path, load_condition
from viewlab.settings.overlays import Overlay
from viewlab.settings.rate_points import POINT_HEADINGS, RatePoints
from viewlab.settings.resolve import resolve_settings
from viewlab.settings.schema import Settings
from viewlab.settings.shipped import shipped_files
from viewlab.studies.registry import STUDIES
from viewlab.support.errors import InputError, named_errors
from viewlab.support.pipes import PathArgument
from viewlab.support.validation import suggestion, validate
from viewlab.support.yaml_text import read_yaml
from viewlab.video.images import is_pattern
from viewlab.video.lookup import resolve_path
from viewlab.video.sequence import Sequence, open_sequence

MAX_JOBS = 100_000

_OVERRIDES = "--set"


@dataclass(frozen=True)
class NamedSequence:
    """A sequence as the experiment names it. `file` is set where that name is a path."""

    spec: str
    file: Path | None
    sequence: Sequence


@dataclass(frozen=True)
class Experiment:
    """An experiment with each variant's settings, the anchor's first, and its rate `points`.

    `pairings` holds the comparisons to make, by their label in the results, and `repeats` how
    often each variant is coded. If every variant is of logs, `unread` stands in for `sources`.
    """

    name: str
    path: Path
    sources: list[NamedSequence]
    points: dict[str, RatePoints]
    variants: dict[str, Settings]
    pairings: dict[str, Pairing]
    repeats: dict[str, int]
    keep: tuple[Kept, ...] = ()
    unread: tuple[SequenceInfo, ...] = ()

    @property
    def anchor(self) -> Settings:
        return next(iter(self.variants.values()))

    @property
    def rate_points(self) -> RatePoints:
        """The anchor's rate points. Those of the others are of the same kind and number."""
        return next(iter(self.points.values()))

    def narrowed(self, names: Collection[str]) -> "Experiment":
        """The experiment with only the anchor and these variants, or with all if none is named."""
        for name in names:
            if name not in self.variants:
                hint = suggestion(name, self.variants)
                raise InputError(f"{self.path}: has no variant {name!r}; {hint}")
        kept = {next(iter(self.variants)), *(names or self.variants)}
        return replace(
            self,
            points={name: of for name, of in self.points.items() if name in kept},
            variants={name: of for name, of in self.variants.items() if name in kept},
            pairings={
                label: of for label, of in self.pairings.items() if {of.variant, of.against} <= kept
            },
            repeats={name: of for name, of in self.repeats.items() if name in kept},
        )


def load_experiment(
    spec: PathArgument, overrides: Mapping[str, object], *, allow_code: bool = False
) -> Experiment:
    """Reads an experiment. `overrides` replace its scope and shared settings, not a variant's."""
    path = _locate(spec)
    file = validate(ExperimentFile, read_yaml(path), str(path))
    scope = {
        key.lower(): value
        for key, value in overrides.items()
        if key.lower().partition(".")[0] in Scope.model_fields
    }
    given = validate(Scope, scope, _OVERRIDES)
    file = file.model_copy(update={key: getattr(given, key) for key in scope})
    # Messages name the place where a key was written, and paths are relative to it.
    origins = {key: f"{_OVERRIDES if key in scope else path}: {key}" for key in Scope.model_fields}
    folders = {key: Path() if key in scope else path.parent for key in Scope.model_fields}

    condition = _condition_spec(file.condition, folders["condition"])
    with named_errors(origins["condition"]):
        inherited = load_condition(condition).rate_points
    stated = given.rate_points or file.rate_points
    rate_points = stated or inherited
    _check_size(file, rate_points, path)
    point = Overlay(rate_points.setting(rate_points.first), str(path))
    shared = [
        _settings_overlay(file.settings, f"{path}: settings", path),
        Overlay(
            {key: value for key, value in overrides.items() if key.lower() not in scope}, _OVERRIDES
        ),
    ]
    variants = _variants(
        file, path, lambda *own: _resolve_variant(own, path, condition, shared, point, allow_code)
    )
    with named_errors(origins["sequences"]):
        sources, unread = _sequences(file, folders["sequences"], variants.values())
        names = [*(source.sequence.name for source in sources), *(of.name for of in unread)]
        _check_sequence_names(names)
    with named_errors(origins["kbps"]):
        for name in names:
            rate_points.of(name)
    points = dict.fromkeys(variants, rate_points)
    with named_errors(origins[rate_points.kind] if stated else f"{path}: variants"):
        for study in STUDIES:
            points = study.rate_points(variants, stated, inherited) or points
    with named_errors(f"{path}: comparisons"):
        pairings = _pairings(list(variants), file.comparisons)
    with named_errors(origins["repeats"]):
        repeats = {name: repeat_count(own, file.repeats) for name, own in variants.items()}
    name, keep = file.name or path.stem, tuple(sorted(set(file.keep)))
    return Experiment(name, path, sources, points, variants, pairings, repeats, keep, unread)


def _locate(spec: PathArgument) -> Path:
    path = Path(spec)
    shipped = shipped_files("experiment")
    if path.is_file() or path.suffix or len(path.parts) > 1:
        return path
    if path.name.lower() not in shipped:
        raise InputError(
            f"{spec}: neither a file nor a shipped experiment; {suggestion(path.name, shipped)}"
        )
    return shipped[path.name.lower()]


def _check_size(file: ExperimentFile, rate_points: RatePoints, path: Path) -> None:
    swept = sum(1 for _ in sweeps(file.sweep, f"{path}: sweep"))
    variants = len(file.variants) + len(file.ablation) + swept
    if variants > MAX_VARIANTS:
        raise InputError(f"{path}: has {variants} variants, but the limit is {MAX_VARIANTS}")
    jobs = variants * len(file.sequences) * rate_points.count * file.repeats
    if jobs > MAX_JOBS:
        raise InputError(
            f"{path}: its variants, sequences, rate points and repeats make {jobs} jobs, "
            f"but the limit is {MAX_JOBS}"
        )


def _condition_spec(name: str, folder: Path) -> PathArgument:
    return folder / name if is_condition_path(name) else name


def _settings_overlay(values: Mapping[str, object], origin: str, path: Path) -> Overlay:
    overlay = Overlay(values, origin, path)
    for key in overlay.leaves():
        if (name := key.partition(".")[0]) in POINT_HEADINGS:
            raise InputError(f"{origin}: {name!r} belongs at the top level, as the rate points")
    return overlay


def _variants(
    file: ExperimentFile, path: Path, resolve: Callable[..., Settings]
) -> dict[str, Settings]:
    """The variants that the file writes out, then those of its ablation and its sweep."""
    with named_errors(f"{path}: variants"):
        _check_names(file.variants)
    overlays = {
        name: Overlay(own, f"{path}: variants.{name}") for name, own in file.variants.items()
    }
    variants = {name: resolve(overlay) for name, overlay in overlays.items()}
    anchor = next(iter(variants))
    changes = [
        *ablations(file.ablation, variants[anchor].tools, f"{path}: ablation"),
        *sweeps(file.sweep, f"{path}: sweep"),
    ]
    with named_errors(f"{path}: variants, ablation and sweep"):
        _check_names([*variants, *(change.name for change in changes)])
    return variants | {name: resolve(overlays[anchor], overlay) for name, overlay in changes}


def _resolve_variant(
    own: Iterable[Overlay],
    path: Path,
    condition: PathArgument,
    shared: list[Overlay],
    point: Overlay,
    allow_code: bool,
) -> Settings:
    overlays = []
    for overlay in own:
        values = overlay.leaves()
        if "condition" in values:
            condition = _condition_spec(str(values.pop("condition")), path.parent)
            with named_errors(f"{overlay.origin}: condition"):
                load_condition(condition)
        overlays.append(_settings_overlay(values, overlay.origin, path))
    return resolve_settings(condition, *shared, *overlays, point, allow_code=allow_code)


def _pairings(variants: list[str], further: list[Comparison]) -> dict[str, Pairing]:
    anchor, *others = variants
    pairings = {variant: Pairing(variant, anchor) for variant in others}
    for comparison in further:
        pairing = Pairing(comparison.variant, comparison.against)
        for name in (pairing.variant, pairing.against):
            if name not in variants:
                raise InputError(f"unknown variant {name!r}; {suggestion(name, variants)}")
        if pairing.variant == pairing.against:
            raise InputError(f"{pairing} compares a variant with itself")
        if str(pairing) in variants:
            raise InputError(f"{str(pairing)!r} is also the name of a variant; rename that")
        if pairing not in pairings.values():
            pairings[str(pairing)] = pairing
    return pairings


def _sequences(
    file: ExperimentFile, folder: Path, variants: Iterable[Settings]
) -> tuple[list[NamedSequence], tuple[SequenceInfo, ...]]:
    """The sequences with their pictures, or else without."""
    if all(settings.encoder.kind == "logs" for settings in variants):
        return [], tuple(unread_sequence(spec, folder, file.frames) for spec in file.sequences)
    sources = []
    for spec in file.sequences:
        sequence = open_sequence(spec, relative_to=folder)
        if file.frames:
            sequence = sequence.first(file.frames)
        sources.append(NamedSequence(spec, _file_named(spec, folder), sequence))
    return sources, ()


def _check_sequence_names(names: list[str]) -> None:
    if not names:
        raise InputError("name at least one")
    if AVERAGE in names:
        raise InputError(f"the name {AVERAGE!r} is kept for the table's mean")
    _check_names(names)


def _file_named(spec: str, folder: Path) -> Path | None:
    path = resolve_path(spec, folder)
    # The last part is not resolved: a link's own name may give the size and the frame rate.
    return path.parent.resolve() / path.name if path.is_file() or is_pattern(path) else None


def _check_names(names: Iterable[str]) -> None:
    """Refuses names that are unfit for table rows and files, or differ only in letter case."""
    seen = set()
    for name in names:
        if not name.strip() or any(unicodedata.category(c) in ("Cc", "Cs") for c in name):
            raise InputError(f"{name!r} is not a printable name")
        if name.casefold() in seen:
            raise InputError(f"two are named {name!r}; give each its own name")
        seen.add(name.casefold())
