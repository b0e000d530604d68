"""Reads an experiment file, and resolves every sequence and setting that it names."""

import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from importlib import resources
from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StrictInt

from viewlab.errors import InputError
from viewlab.experiment.expansion import ablations, sweeps
from viewlab.experiment.repeats import MAX_REPEATS, repeat_count
from viewlab.experiment.results import AVERAGE, Pairing
from viewlab.experiment.side_rates import are_hybrid, side_rates
from viewlab.files import PathArgument
from viewlab.settings import Layer, Settings, load_condition, resolve_settings
from viewlab.settings.rate_points import POINT_HEADINGS, RatePointKeys, RatePoints
from viewlab.settings.schema import DEFAULT_CONDITION
from viewlab.validation import as_list, suggestion, validate
from viewlab.video.clip import named_errors
from viewlab.video.images import is_pattern
from viewlab.video.lookup import resolve_path
from viewlab.video.sequence import Sequence, open_sequence
from viewlab.yaml_text import read_yaml

_SHIPPED_FOLDER = Path(str(resources.files("viewlab.configs"))) / "experiments"
_OVERRIDES = "--set"


@dataclass(frozen=True)
class Source:
    """A sequence as the experiment names it. `file` is set where that name is a path."""

    spec: str
    file: Path | None
    sequence: Sequence


@dataclass(frozen=True)
class Experiment:
    """`variants` holds each variant's settings, the anchor's first, and `points` its rate points.

    `pairings` holds the comparisons to make, by their label in the results, and `repeats` how
    often each variant is coded.
    """

    name: str
    path: Path
    sources: list[Source]
    points: dict[str, RatePoints]
    variants: dict[str, Settings]
    pairings: dict[str, Pairing]
    repeats: dict[str, int]

    @property
    def anchor(self) -> Settings:
        return next(iter(self.variants.values()))

    @property
    def rate_points(self) -> RatePoints:
        """The anchor's. Those of the others are of the same kind and number."""
        return next(iter(self.points.values()))


_Group = Annotated[dict[str, object], BeforeValidator(lambda value: {} if value is None else value)]
_Names = Annotated[list[str], BeforeValidator(as_list)]


class _Scope(RatePointKeys):
    """The keys that both the file and the command line may give."""

    condition: str = Field(
        default=DEFAULT_CONDITION, description="A shipped condition, or the path of your own."
    )
    sequences: _Names = Field(
        default_factory=list, description="Names, descriptors or video files."
    )
    frames: Annotated[StrictInt, Field(ge=1)] | None = Field(
        default=None, description="Use the first so many frames."
    )
    repeats: StrictInt = Field(
        default=1,
        ge=1,
        le=MAX_REPEATS,
        description="Code everything with so many seeds, and give each BD-rate an interval.",
    )


class _Comparison(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    variant: str
    against: str


class ExperimentFile(_Scope):
    """Sequences, and variants of the settings to code them with."""

    name: str | None = Field(
        default=None, description="Titles the report and names the default output folder."
    )
    settings: _Group = Field(default_factory=dict, description="Settings for every variant.")
    variants: dict[str, _Group] = Field(
        default={"anchor": {}}, min_length=1, description="Settings by name, the anchor first."
    )
    ablation: _Names = Field(
        default_factory=list, description="Tools, each flipped in a variant of the anchor."
    )
    sweep: _Group = Field(
        default_factory=dict,
        description="By a setting's key, values that each become a variant of the anchor.",
    )
    comparisons: list[_Comparison] = Field(
        default_factory=list, description="Further tables, of one variant against another."
    )


def load_experiment(
    spec: PathArgument, overrides: Mapping[str, object], *, allow_code: bool = False
) -> Experiment:
    """`overrides` replace the file's scope and shared settings, but not a variant's own."""
    path = _locate(spec)
    file = validate(ExperimentFile, read_yaml(path), str(path))
    scope = {
        key: value
        for key, value in overrides.items()
        if key.partition(".")[0] in _Scope.model_fields
    }
    given = validate(_Scope, scope, _OVERRIDES)
    file = file.model_copy(update={key: getattr(given, key) for key in scope})
    # Messages name the place where a key was written, and paths are relative to it.
    origins = {key: f"{_OVERRIDES if key in scope else path}: {key}" for key in _Scope.model_fields}
    folders = {key: Path() if key in scope else path.parent for key in _Scope.model_fields}

    condition = _condition_spec(file.condition, folders["condition"])
    with named_errors(origins["condition"]):
        inherited = load_condition(condition).rate_points
    with named_errors(origins["sequences"]):
        sources = _open_sources(file.sequences, file.frames, folders["sequences"])
    stated = given.rate_points or file.rate_points
    rate_points = stated or inherited
    with named_errors(origins["kbps"]):
        by_sequence = [rate_points.of(source.sequence.name) for source in sources]
    point = Layer(rate_points.setting(by_sequence[0][0]), str(path))
    shared = [
        _settings_layer(file.settings, f"{path}: settings", path),
        Layer({key: value for key, value in overrides.items() if key not in scope}, _OVERRIDES),
    ]
    variants = _variants(
        file, path, lambda *own: _resolve_variant(own, path, condition, shared, point, allow_code)
    )
    with named_errors(f"{path}: variants"):
        is_hybrid = are_hybrid(variants)
    points = dict.fromkeys(variants, rate_points)
    if is_hybrid:
        with named_errors(origins[rate_points.kind]):
            points = side_rates(variants, stated, inherited)
    with named_errors(f"{path}: comparisons"):
        pairings = _pairings(list(variants), file.comparisons)
    with named_errors(origins["repeats"]):
        repeats = {name: repeat_count(own, file.repeats) for name, own in variants.items()}
    return Experiment(file.name or path.stem, path, sources, points, variants, pairings, repeats)


def _locate(spec: PathArgument) -> Path:
    path = Path(spec)
    shipped = {file.stem: file for file in sorted(_SHIPPED_FOLDER.glob("*.yaml"))}
    if path.is_file() or path.suffix or len(path.parts) > 1:
        return path
    if path.name not in shipped:
        raise InputError(
            f"{spec}: neither a file nor a shipped experiment; {suggestion(path.name, shipped)}"
        )
    return shipped[path.name]


def _condition_spec(name: str, folder: Path) -> PathArgument:
    is_path = Path(name).suffix or Path(name).name != name
    return folder / name if is_path else name


def _settings_layer(values: Mapping[str, object], origin: str, path: Path) -> Layer:
    for key in POINT_HEADINGS:
        if key in values:
            raise InputError(f"{origin}: {key!r} belongs at the top level, as the rate points")
    return Layer(values, origin, path)


def _variants(
    file: ExperimentFile, path: Path, resolve: Callable[..., Settings]
) -> dict[str, Settings]:
    """Those that the file writes out, then those of its ablation and its sweep."""
    with named_errors(f"{path}: variants"):
        _check_names(file.variants)
    layers = {name: Layer(own, f"{path}: variants.{name}") for name, own in file.variants.items()}
    variants = {name: resolve(layer) for name, layer in layers.items()}
    anchor = next(iter(variants))
    changes = [
        *ablations(file.ablation, variants[anchor].tools, f"{path}: ablation"),
        *sweeps(file.sweep, f"{path}: sweep"),
    ]
    with named_errors(f"{path}: variants, ablation and sweep"):
        _check_names([*variants, *(change.name for change in changes)])
    return variants | {name: resolve(layers[anchor], layer) for name, layer in changes}


def _resolve_variant(
    own: Iterable[Layer],
    path: Path,
    condition: PathArgument,
    shared: list[Layer],
    point: Layer,
    allow_code: bool,
) -> Settings:
    layers = []
    for layer in own:
        values = dict(layer.values)
        if "condition" in values:
            condition = _condition_spec(str(values.pop("condition")), path.parent)
        layers.append(_settings_layer(values, layer.origin, path))
    return resolve_settings(condition, *shared, *layers, point, allow_code=allow_code)


def _pairings(variants: list[str], further: list[_Comparison]) -> dict[str, Pairing]:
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


def _open_sources(specs: list[str], frames: int | None, folder: Path) -> list[Source]:
    if not specs:
        raise InputError("name at least one")
    sources = []
    for spec in specs:
        sequence = open_sequence(spec, relative_to=folder)
        if frames:
            sequence = sequence.first(frames)
        sources.append(Source(spec, _file_named(spec, folder), sequence))
    names = [source.sequence.name for source in sources]
    if AVERAGE in names:
        raise InputError(f"the name {AVERAGE!r} is kept for the table's mean")
    _check_names(names)
    return sources


def _file_named(spec: str, folder: Path) -> Path | None:
    path = resolve_path(spec, folder)
    # The last part is not resolved: a link's own name may give the size and the frame rate.
    return path.parent.resolve() / path.name if path.is_file() or is_pattern(path) else None


def _check_names(names: Iterable[str]) -> None:
    """Names become table rows and file names, and some file systems ignore letter case."""
    seen = set()
    for name in names:
        if not name.strip() or any(unicodedata.category(c) in ("Cc", "Cs") for c in name):
            raise InputError(f"{name!r} is not a printable name")
        if name.casefold() in seen:
            raise InputError(f"two are named {name!r}; give each its own name")
        seen.add(name.casefold())
