"""Lays out results as tables of text, which the terminal and the page both show."""

import json
from dataclasses import dataclass, field
from statistics import fmean

from viewlab.experiment.results import Cell, Results, Row
from viewlab.settings import Layer

EMPTY = "-"
_BD_RATE_DECIMALS = 2


@dataclass(frozen=True)
class Entry:
    """`tone` is `gain`, `loss` or empty. `note` numbers one of the table's notes, from 1."""

    text: str
    tone: str = ""
    note: int | None = None


@dataclass(frozen=True)
class Line:
    """`kind` is `class` or `average` for the lines that sum up others."""

    label: str
    entries: list[Entry]
    kind: str = ""


@dataclass(frozen=True)
class Table:
    title: str
    headings: list[str]
    lines: list[Line]
    notes: list[str] = field(default_factory=list)


def comparison_tables(results: Results) -> list[Table]:
    """The table of the common test conditions, once for each variant."""
    return [
        _comparison_table(f"{variant} against {results.anchor}", rows)
        for variant, rows in results.comparisons.items()
    ]


def points_table(results: Results) -> Table:
    """Rate, quality and times of every encode."""
    lines = []
    for point in results.points:
        result = point.result
        psnrs = [result.psnr_y, result.psnr_u, result.psnr_v]
        texts = [
            str(point.point),
            f"{result.kbps:.2f}",
            *(EMPTY if psnr is None else f"{psnr:.3f}" for psnr in psnrs),
            f"{result.encode_seconds:.2f}",
            f"{result.decode_seconds:.2f}",
        ]
        lines.append(Line(f"{point.variant}, {point.sequence}", [Entry(text) for text in texts]))
    headings = ["Encode", "QP", "kbps", "Y dB", "U dB", "V dB", "Enc s", "Dec s"]
    return Table("Rate points", headings, lines)


def tool_usage(results: Results) -> dict[str, dict[str, float]]:
    """By tool and variant, the share of luma samples, as a mean over the variant's encodes."""
    shares: dict[str, dict[str, list[float]]] = {}
    for point in results.points:
        for tool, share in point.result.tool_usage.items():
            shares.setdefault(tool, {}).setdefault(point.variant, []).append(share)
    return {
        tool: {variant: fmean(values) for variant, values in by_variant.items()}
        for tool, by_variant in shares.items()
    }


def settings_by_variant(results: Results) -> dict[str, dict[str, str]]:
    """By variant and dotted key, each resolved setting as it would be written in YAML."""
    return {
        name: {
            key: value if isinstance(value, str) else json.dumps(value)
            for key, value in Layer(settings, name).leaves().items()
        }
        for name, settings in results.variants.items()
    }


def differing_settings(results: Results) -> dict[str, list[tuple[str, str, str]]]:
    """For each variant but the anchor: a key, the anchor's value and the variant's."""
    settings = settings_by_variant(results)
    anchor = settings.pop(results.anchor)
    return {
        variant: [
            (key, anchor.get(key, EMPTY), own.get(key, EMPTY))
            for key in anchor | own
            if anchor.get(key) != own.get(key)
        ]
        for variant, own in settings.items()
    }


def _comparison_table(title: str, rows: list[Row]) -> Table:
    notes = list(
        dict.fromkeys(cell.note for row in rows for cell in row.cells.values() if cell.note)
    )
    lines = [
        Line(
            {"sequence": row.name, "class": f"Class {row.name}", "average": "Average"}[row.kind],
            [
                *(_bd_rate_entry(cell, notes) for cell in row.cells.values()),
                *(_time_entry(ratio) for ratio in (row.encode_time, row.decode_time)),
            ],
            row.kind,
        )
        for row in rows
    ]
    measures = [measure.upper() for measure in rows[0].cells]
    return Table(title, ["Sequence", *measures, "Enc time", "Dec time"], lines, notes)


def _bd_rate_entry(cell: Cell, notes: list[str]) -> Entry:
    note = notes.index(cell.note) + 1 if cell.note else None
    if cell.bd_rate is None:
        return Entry(EMPTY, note=note)
    shown = round(cell.bd_rate, _BD_RATE_DECIMALS)
    if shown == 0:
        return Entry(f"{0:.{_BD_RATE_DECIMALS}f}%", note=note)
    return Entry(f"{shown:+.{_BD_RATE_DECIMALS}f}%", "gain" if shown < 0 else "loss", note)


def _time_entry(ratio: float | None) -> Entry:
    return Entry(EMPTY if ratio is None else f"{ratio:.0%}")
