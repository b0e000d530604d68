"""Lays out the comparison of two runs."""

import json
from collections import defaultdict
from dataclasses import replace

from viewlab.lab.comparison.runs import RunComparison, StreamPair
from viewlab.lab.report.bd_rate_tables import BdRateTables
from viewlab.results.tables import EMPTY, Entry, Line, Table
from viewlab.studies.registry import evaluate

_MAX_VALUE_LENGTH = 40
_NO_HASHES = "the results keep no hashes of these pictures"


def run_comparison_tables(comparison: RunComparison) -> dict[str, list[Table]]:
    """The comparison's tables by kind, which also starts the names of their files."""
    changes = [
        replace(table, title=f"{variant}: {table.title}", caption=f"{variant}: {table.caption}")
        for variant, results in comparison.variants.items()
        for table in BdRateTables(
            results, evaluate(results.variants, results.points), encodes="encodes of both runs"
        ).all()
    ]
    differences = [
        Line(of.subject, [Entry(_text(of.before)), Entry(_text(of.after))])
        for of in comparison.differences
    ]
    title = "Settings, inputs and versions that differ"
    return {
        "change": changes,
        "streams": [_streams_table(comparison.streams)],
        "differences": [Table(title, ["What", "Before", "After"], differences)]
        if differences
        else [],
    }


def verdict(comparison: RunComparison) -> str:
    same = sum(pair.same_pictures is True for pair in comparison.streams)
    unknown = sum(pair.same_pictures is None for pair in comparison.streams)
    sentences = [f"{same} of {len(comparison.streams)} streams decode to identical pictures."]
    if unknown:
        sentences.append(f"{unknown} have no picture hashes to compare.")
    if not comparison.differences:
        sentences.append("Settings, inputs and versions are the same.")
    return " ".join(sentences)


def _streams_table(streams: list[StreamPair]) -> Table:
    grouped = defaultdict(list)
    for pair in streams:
        grouped[pair.variant, pair.sequence].append(pair)
    lines = [Line(", ".join(names), _stream_entries(own)) for names, own in grouped.items()]
    notes = [_NO_HASHES] if any(pair.same_pictures is None for pair in streams) else []
    headings = ["Encodes", "Identical pictures", "Other pictures", "Other rate"]
    return Table("Streams, by rate point", headings, lines, notes)


def _stream_entries(pairs: list[StreamPair]) -> list[Entry]:
    def listed(chosen: list[StreamPair], note: int | None = None) -> Entry:
        return Entry(", ".join(str(pair.point) for pair in chosen) or EMPTY, note=note)

    note = 1 if any(pair.same_pictures is None for pair in pairs) else None
    return [
        listed([pair for pair in pairs if pair.same_pictures], note),
        listed([pair for pair in pairs if pair.same_pictures is False]),
        listed([pair for pair in pairs if not pair.same_rate]),
    ]


def _text(value: object) -> str:
    if value is None:
        return EMPTY
    text = value if isinstance(value, str) else json.dumps(value)
    return text if len(text) <= _MAX_VALUE_LENGTH else f"{text[: _MAX_VALUE_LENGTH - 3]}..."
