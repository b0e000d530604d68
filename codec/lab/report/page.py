"""Writes report.html: one page that needs no other file, no script and no network."""

from collections.abc import Iterable, Mapping
from itertools import groupby
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from viewlab.lab.report.cached_times import cache_note
from viewlab.lab.report.captions import Circumstances
from viewlab.lab.report.close_ups import close_ups
from viewlab.lab.report.contents import Contents
from viewlab.lab.report.drawings import Drawing
from viewlab.lab.report.page_sections import PageSections
from viewlab.lab.report.plot_files import embedded_svg
from viewlab.lab.report.side_by_side import picture_pairs
from viewlab.lab.report.usage_tables import tool_usage
from viewlab.results.model import Results
from viewlab.results.plots import Plot
from viewlab.results.variant_settings import differing_settings, settings_by_variant
from viewlab.settings.rate_points import RatePoints
from viewlab.support.files import atomic_output


def write_page(
    results: Results, contents: Contents, drawings: Mapping[Plot, Drawing], path: Path
) -> None:
    folders = [
        Path(__file__).parent / "templates",
        *(of.template.parent for of in contents.sections),
    ]
    environment = Environment(
        loader=FileSystemLoader(folders),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["runs"] = _runs
    environment.filters["svg"] = lambda plot: embedded_svg(drawings[plot].files["svg"])
    environment.globals["page_section"] = sections = PageSections()
    pairs, circumstances = picture_pairs(results), Circumstances(results)
    settings = settings_by_variant(results)
    encodes = [*results.points, *results.repeated_points]
    page = environment.get_template("report.html.jinja").render(
        results=results,
        titles=sections.titles,
        coded_settings=[settings[name] for name in circumstances.coded(results.variants)[:1]],
        own_variants=circumstances.of_kind("viewlab", results.variants),
        logged=sum(bool(point.log) for point in encodes),
        verified=sum(not point.log for point in encodes),
        averages=contents.tables["averages"],
        point_heading=contents.point_heading,
        rate_points=RatePoints(results.point_kind, results.rate_points),
        sections={
            place: [section for section in contents.sections if section.place == place]
            for place in ("opening", "bd-rate", "closing")
        },
        left_out={kind: plots.left_out for kind, plots in contents.plots.items()},
        comparisons=contents.tables["bd-rate"],
        targets=contents.tables["targets"],
        curves=contents.plots["curves"],
        tradeoff=contents.tradeoff,
        cache_note=cache_note(results),
        pairs=pairs,
        close_ups=list(close_ups(pairs)),
        tool_usage=tool_usage(results),
        differences=differing_settings(results),
        anchor_settings=settings[results.anchor],
        points=contents.tables["points"][0],
    )
    with atomic_output(path) as file:
        file.write(page.encode(errors="replace"))


def _runs(labels: Iterable[str]) -> list[tuple[str, int]]:
    """Each label, and how often it comes in a row."""
    return [(label, len(list(run))) for label, run in groupby(labels)]
