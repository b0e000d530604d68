"""Says which times were not measured by the run that reports them."""

from dataclasses import replace

from viewlab.results.model import Results
from viewlab.results.tables import TIME_HEADINGS, Table


def cache_note(results: Results, subject: str = "encodes") -> str:
    """The note on times from the cache. It is empty if the run measured them all itself."""
    cached = sum(point.from_cache for point in results.points)
    if not cached:
        return ""
    return (
        f"the times of {cached} of the {len(results.points)} {subject} come from the cache, "
        "as an earlier run measured them"
    )


def with_time_note(tables: list[Table], note: str) -> list[Table]:
    """Add the note to the tables that have times, and mark those on their last line."""
    return [
        _noted(table, note) if note and set(TIME_HEADINGS) <= set(table.headings) else table
        for table in tables
    ]


def _noted(table: Table, note: str) -> Table:
    *lines, last = table.lines
    entries = [
        replace(entry, note=entry.note or len(table.notes) + 1) if of in TIME_HEADINGS else entry
        for of, entry in zip(table.headings[1:], last.entries, strict=True)
    ]
    lines.append(replace(last, entries=entries))
    return replace(table, lines=lines, notes=[*table.notes, note])
