"""Lays out the kinds of prediction that the encoder chose, and the sources of its disparities."""

from collections.abc import Mapping

from viewlab.results.figures import SourceUse
from viewlab.results.model import Encodes, Results, group_points
from viewlab.results.tables import EMPTY, Entry, Line, Table
from viewlab.studies.multiview.disparity_statistics import SOURCES
from viewlab.studies.multiview.prediction_shares import (
    PREDICTIONS,
    dependent_b_pictures,
    mean_shares,
    pictures_of,
)
from viewlab.video.layer_names import BASE_LAYER, TEXTURE, layers_in, view_of

_DEPENDENT_B = "dependent B"
_WITHIN_ONE_VIEW = ("intra", "temporal")


def prediction_tables(results: Results) -> list[Table]:
    """A table for each sequence with several views, as table 1 of Jeon and Jeon (2005)."""
    grouped = group_points(results.points)
    tables = []
    for sequence in results.sequences:
        encodes = {variant: grouped[variant, sequence.name] for variant in results.variants}
        layers = {layer for own in encodes.values() for result in own for layer in result.layers}
        views = sorted(layers_in(TEXTURE, layers), key=view_of)
        pictures = (of for own in encodes.values() for of in pictures_of(BASE_LAYER, own))
        if len(views) > 1 and any(picture.prediction for picture in pictures):
            tables.append(_prediction_table(sequence.name, encodes, views))
    return tables


def disparity_table(results: Results) -> Table | None:
    """Where the disparity vectors came from, if any variant derived them."""
    pooled = {
        f"{variant}, {sequence}": statistics
        for variant, by_sequence in results.disparity.items()
        for sequence, statistics in by_sequence.items()
    }
    if not pooled:
        return None
    sources = [name for name in SOURCES if any(name in of.sources for of in pooled.values())]
    lines = [
        Line(
            label,
            [
                *(_source_entry(statistics.sources.get(source)) for source in sources),
                Entry(EMPTY if statistics.error is None else f"{statistics.error:.2f}"),
            ],
        )
        for label, statistics in pooled.items()
    ]
    title = "Disparity sources: share of the dependent views (mean absolute error in samples)"
    return Table(title, ["Encodes", *sources, "Error"], lines)


def _prediction_table(sequence: str, by_variant: Mapping[str, Encodes], views: list[str]) -> Table:
    columns = [
        (group, kind)
        for group in (*views, _DEPENDENT_B)
        for kind in (_WITHIN_ONE_VIEW if group == BASE_LAYER else PREDICTIONS)
    ]
    lines = []
    for variant, encodes in by_variant.items():
        shares = {view: mean_shares(pictures_of(view, encodes)) for view in views}
        shares[_DEPENDENT_B] = mean_shares(dependent_b_pictures(encodes))
        texts = (f"{shares[of][kind]:.1%}" if shares[of] else EMPTY for of, kind in columns)
        lines.append(Line(variant, [Entry(text) for text in texts]))
    return Table(
        f"{sequence}: prediction, as shares of luma over all rate points",
        ["Variant", *(kind.replace("_", "-") for _, kind in columns)],
        lines,
        groups=[group for group, _ in columns],
    )


def _source_entry(use: SourceUse | None) -> Entry:
    if use is None:
        return Entry(EMPTY)
    return Entry(f"{use.share:.1%}" + ("" if use.error is None else f" ({use.error:.2f})"))
