"""Lays out the luma PSNR at each target rate, as table 3 of Jeon and Jeon (2005) does."""

from collections.abc import Sequence
from itertools import product
from statistics import fmean

from viewlab.lab.report.captions import Circumstances
from viewlab.results.model import Point, Results
from viewlab.results.tables import EMPTY, Entry, Line, Table, change_entry
from viewlab.settings.rate_points import RatePoints
from viewlab.studies.common.evaluation import Evaluation, Target
from viewlab.video.layer_names import TEXTURE, is_dependent_view, layers_in


def target_tables(results: Results, evaluation: Evaluation) -> list[Table]:
    """For each sequence of a run by `kbps`, tables of its dependent views and of all views."""
    if results.point_kind != "kbps":
        return []
    tables = []
    for sequence in results.sequences:
        points = [point for point in results.points if point.sequence == sequence.name]
        views = layers_in(TEXTURE, {layer for point in points for layer in point.result.layers})
        dependent = [view for view in views if is_dependent_view(view)]
        if dependent:
            scope = "dependent view" if len(dependent) == 1 else "dependent views"
            tables.append(
                _table(results, evaluation, points, dependent, f"{sequence.name}, {scope}")
            )
        if views:
            scope = {1: "", 2: ", both views"}.get(len(views), ", all views")
            tables.append(_table(results, evaluation, points, views, sequence.name + scope))
    return tables


def _table(
    results: Results,
    evaluation: Evaluation,
    points: Sequence[Point],
    views: list[str],
    subject: str,
) -> Table:
    references, tolerance = evaluation.references, evaluation.target.tolerance
    missed = f"the encode missed its target by more than {tolerance:.0%}"
    targets = RatePoints(results.point_kind, results.rate_points).of(points[0].sequence)
    columns = list(product(references, targets))
    found = {(point.variant, point.point): point for point in points}
    lines = []
    for variant in results.variants:
        entries = [
            _entry(
                found.get((variant, target)),
                None if variant == results.anchor else found.get((results.anchor, target)),
                views,
                references[reference],
                evaluation.target,
            )
            for reference, target in columns
        ]
        lines.append(Line(variant, entries))
    return Table(
        f"{subject}: Y PSNR in dB at each target",
        ["Variant", *(f"{target} kbps" for _, target in columns)],
        lines,
        [missed] if any(entry.note for line in lines for entry in line.entries) else [],
        [reference for reference, _ in columns] if any(references) else [],
        remarks=Circumstances(results).origins(list(results.variants)),
    )


def _entry(
    point: Point | None, anchor: Point | None, views: list[str], metric: str, target: Target
) -> Entry:
    psnr, anchor_psnr = (_psnr(of, views, metric) for of in (point, anchor))
    if point is None or psnr is None:
        return Entry(EMPTY)
    text = f"{psnr:.2f}"
    note = 1 if target.is_missed(point.result, point.point) else None
    if anchor_psnr is None:
        return Entry(text, note=note)
    change = change_entry(psnr - anchor_psnr)
    return Entry(text, change.tone, note, change.text)


def _psnr(point: Point | None, views: list[str], metric: str) -> float | None:
    """The mean PSNR of the views, or None if the job failed or does not code them all."""
    if point is None or not all(view in point.result.layers for view in views):
        return None
    return fmean(point.result.layers[view].quality[metric] for view in views)
