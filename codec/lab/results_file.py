"""Reads results.json, and refuses one whose parts do not fit together."""

from collections.abc import Iterator, Mapping
from pathlib import Path, PureWindowsPath
from re import fullmatch

from viewlab.results.figures import EncodeResult, figure_names
from viewlab.results.model import AVERAGE, Point, Results, Row
from viewlab.settings.overlays import Overlay
from viewlab.studies.registry import evaluate
from viewlab.support.errors import InputError, named_errors
from viewlab.support.files import checked_path
from viewlab.support.pipes import PathArgument
from viewlab.video.layer_names import ALL_LAYERS, DEPTH, TEXTURE, kind_of

RESULTS = "results.json"

_LAYER_NAME = f"({TEXTURE}|{DEPTH})[0-9]{{1,3}}"


def results_path(path: PathArgument) -> Path:
    """The path of results.json, given that file or its folder."""
    return Path(path, RESULTS) if checked_path(path).is_dir() else Path(path)


def read_results(path: Path) -> Results:
    results = Results.load(path)
    with named_errors(str(path)):
        for faults in (_list_faults, _point_faults, _comparison_faults):
            for fault in faults(results):
                raise InputError(fault)
    return results


def _list_faults(results: Results) -> Iterator[str]:
    if not results.variants:
        yield "lists no variant"
    for name, settings in results.variants.items():
        Overlay(settings, f"variants.{name}").leaves()  # refuses a key that is there twice
    if isinstance(results.rate_points, dict):
        for sequence in results.sequences:
            if sequence.name not in results.rate_points:
                yield f"rate_points lacks the sequence {sequence.name!r}"


def _comparison_faults(results: Results) -> Iterator[str]:
    measures = layout = None
    for label, rows in results.comparisons.items():
        if results.pairing(label).variant not in results.variants:
            yield f"comparisons.{label}: is of no variant that is listed"
        if not rows or (rows[-1].kind, rows[-1].name) != ("average", AVERAGE):
            yield f"comparisons.{label}: the last row must be the average"
        if [(row.kind, row.name) for row in rows] != (layout := layout or _layout(rows, results)):
            yield f"comparisons.{label}: must have each sequence's row, and the same as the others"
        measures = measures or rows[0].cells.keys()
        if any(row.cells.keys() != measures for row in rows):
            yield f"comparisons.{label}: every row must have the same measures"
        if not measures & {"y", TEXTURE}:
            yield f"comparisons.{label}: has neither the measure y nor {TEXTURE}"


def _layout(rows: list[Row], results: Results) -> list[tuple[str, str]]:
    means = [(row.kind, row.name) for row in rows if row.kind != "sequence"]
    return [*(("sequence", sequence.name) for sequence in results.sequences), *means]


def _point_faults(results: Results) -> Iterator[str]:
    sequences = {sequence.name for sequence in results.sequences}
    # The layers that the points name are not yet known to be sound, so they are left out.
    evaluation = evaluate(results.variants, ())
    curves: dict[tuple[str, str], object] = {}

    def faults_of(point: Point) -> Iterator[str]:
        if point.variant not in results.variants or point.sequence not in sequences:
            yield f"is of {point.variant!r} and {point.sequence!r}, which are not both listed"
        if point.point <= 0 and results.point_kind == "kbps":
            yield "its target must be above 0"
        for stream in filter(_leaves_folder, (point.stream, *point.layer_streams.values())):
            yield f"the stream {stream!r} is not within the run's folder"
        yield from _layer_faults(point.result, evaluation.layer_names)
        yield from _figure_faults(point.result, evaluation.required_figures)
        figures = figure_names(point.result)
        if curves.setdefault((point.variant, point.sequence), figures) != figures:
            yield "has other layers or figures than the first point of its curve"

    lists = {"points": results.points, "repeated_points": results.repeated_points}
    for key, points in lists.items():
        for number, point in enumerate(points):
            yield from (f"{key}[{number}]: {fault}" for fault in faults_of(point))


def _leaves_folder(stream: str) -> bool:
    """Whether a path leads out of its folder, by either kind of slash or by a drive."""
    path = PureWindowsPath(stream)
    return bool(path.anchor) or ".." in path.parts or not stream.isprintable()


def _layer_faults(result: EncodeResult, names: tuple[str, ...]) -> Iterator[str]:
    if names and result.layers.keys() != set(names):
        yield f"the layers must be {', '.join(names)}"
    if not (names or (result.layers and all(fullmatch(_LAYER_NAME, of) for of in result.layers))):
        yield "the layers must have names such as texture0 and depth0"
    if any(picture.layer not in result.layers for picture in result.pictures):
        yield "has a picture of a layer that it does not list"


def _figure_faults(result: EncodeResult, required: Mapping[str, set[str]]) -> Iterator[str]:
    parts = [("total", ALL_LAYERS, result.total)]
    parts += [(name, kind_of(name), layer) for name, layer in result.layers.items()]
    for name, group, figures in parts:
        missing = {"psnr_y", *required.get(group, ())} - figures.quality.keys()
        yield from (f"{name} lacks {figure}" for figure in sorted(missing))
    if any("psnr_y" not in picture.quality for picture in result.pictures):
        yield "a picture lacks psnr_y"
