"""Says which times were not measured by the run that reports them."""

from dataclasses import replace

from viewlab.results.model import Results
from viewlab.results.tables import TIME_HEADINGS, Table


def cache_note(results: Results, subject: str = "encodes") -> str:
    """The note on times from the cache and on a reused anchor. It is empty if there are none."""
    total, notes = len(results.points), []
    reused = [point.reused_from for point in results.points if point.reused_from]
    if reused:
        notes.append(
            f"{len(reused)} of the {total} {subject} are the anchor's from {reused[0]}, with that "
            "run's encoding times; a sample of them was coded again, and gave the same bytes"
        )
    if cached := sum(point.from_cache for point in results.points) - len(reused):
        notes.append(
            f"the times of {cached} of the {total} {subject} come from the cache, "
            "as an earlier run measured them"
        )
    return "; and ".join(notes)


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
