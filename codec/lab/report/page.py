"""Writes report.html: one page that needs no other file, no script and no network."""

from collections.abc import Iterable, Mapping
from itertools import groupby
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from viewlab.lab.report.cached_times import cache_note
from viewlab.lab.report.contents import Contents
from viewlab.lab.report.drawings import Drawing
from viewlab.lab.report.plot_files import Plot, embedded_svg
from viewlab.lab.report.points_table import point_heading
from viewlab.lab.report.side_by_side import picture_pairs
from viewlab.lab.report.usage_tables import tool_usage
from viewlab.results.model import Results
from viewlab.results.variant_settings import differing_settings, settings_by_variant
from viewlab.results.variant_traits import studies_intensity
from viewlab.settings.rate_points import RatePoints
from viewlab.studies.intensity.gallery import HISTOGRAM_HEIGHT, gallery
from viewlab.studies.intensity.snapshots import LEVELS
from viewlab.support.files import atomic_output


def write_page(
    results: Results, contents: Contents, drawings: Mapping[Plot, Drawing], path: Path
) -> None:
    environment = Environment(
        loader=PackageLoader("viewlab.lab.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["runs"] = _runs
    environment.filters["svg"] = lambda plot: embedded_svg(drawings[plot].files["svg"])
    page = environment.get_template("report.html.jinja").render(
        results=results,
        point_heading=point_heading(results),
        rate_points=RatePoints(results.point_kind, results.rate_points),
        studies_intensity=studies_intensity(results.variants),
        comparisons=contents.tables["bd-rate"],
        targets=contents.tables["targets"],
        hybrid=contents.tables["hybrid"],
        curves=contents.curves,
        tradeoff=contents.tradeoff,
        cache_note=cache_note(results),
        mapped_points=[point for point in results.points if point.result.mode_maps],
        pairs=picture_pairs(results),
        offsets=contents.offsets,
        galleries={name: gallery(snapshots) for name, snapshots in results.snapshots.items()},
        histogram_box=f"0 0 {LEVELS} {HISTOGRAM_HEIGHT}",
        predictions=contents.tables["prediction"],
        tool_usage=tool_usage(results),
        disparity=next(iter(contents.tables["disparity"]), None),
        differences=differing_settings(results),
        anchor_settings=settings_by_variant(results)[results.anchor],
        points=contents.tables["points"][0],
    )
    with atomic_output(path) as file:
        file.write(page.encode(errors="replace"))


def _runs(labels: Iterable[str]) -> list[tuple[str, int]]:
    """Each label, and how often it comes in a row."""
    return [(label, len(list(run))) for label, run in groupby(labels)]
