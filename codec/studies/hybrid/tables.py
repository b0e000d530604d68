"""Lays out hybrid 3DTV's figures, by variant and side rate."""

from viewlab.results.model import Point, Results
from viewlab.results.tables import Entry, Line, Table, change_entry
from viewlab.studies.hybrid.broadcast import SIDE_TOLERANCE
from viewlab.studies.hybrid.transmission import LEFT, RIGHT, SIDE, SIDE_TARGET

_MISS_NOTE = f"the side stream missed its target by more than {SIDE_TOLERANCE:.0%}"
_MODES = {"NA": "na", "DC": "dc", "detail": "detail", "PDC": "pdc"}
_COLUMNS = {
    "kbps": ["target", "side", "left", "right"],
    "Y dB": ["PSNR", "plain", "gain"],
    "%": [*_MODES, "flicker"],
    "temporal": ["error", "plain"],
}


def hybrid_tables(results: Results) -> list[Table]:
    """A table for each sequence of a hybrid run."""
    tables = []
    for sequence in results.sequences:
        points = [of for of in results.points if of.sequence == sequence.name]
        lines = [Line(of.variant, _entries(of)) for of in points]
        if lines:
            tables.append(_table(f"{sequence.name}: the right view at each side rate", lines))
    return tables


def _table(title: str, lines: list[Line]) -> Table:
    return Table(
        title,
        ["Variant", *(heading for headings in _COLUMNS.values() for heading in headings)],
        lines,
        [_MISS_NOTE] if any(entry.note for line in lines for entry in line.entries) else [],
        [group for group, headings in _COLUMNS.items() for _ in headings],
    )


def _entries(point: Point) -> list[Entry]:
    layers, figures = point.result.layers, point.result.total.quality
    note = 1 if SIDE_TARGET.is_missed(point.result, point.point) else None
    return [
        Entry(str(point.point)),
        Entry(f"{layers[SIDE].kbps:.1f}", note=note),
        *(Entry(f"{layers[view].kbps:.0f}") for view in (LEFT, RIGHT)),
        *(Entry(f"{figures[name]:.2f}") for name in ("psnr_y", "upscaled_psnr_y")),
        change_entry(figures["psnr_y"] - figures["upscaled_psnr_y"]),
        *(Entry(f"{100 * figures[f'{mode}_share']:.1f}") for mode in _MODES.values()),
        Entry(f"{100 * figures['flicker']:.2f}"),
        *(Entry(f"{figures[name]:.2f}") for name in ("temporal_error", "upscaled_temporal_error")),
    ]
