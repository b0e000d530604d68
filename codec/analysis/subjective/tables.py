"""Lays out the scores of a subjective test as tables of text."""

from viewlab.analysis.subjective.scores import SubjectiveScores
from viewlab.results.model import AVERAGE
from viewlab.results.tables import EMPTY, Entry, Line, Table

_FORMAL_PANEL = 15


def opinion_table(scores: SubjectiveScores) -> Table:
    lines = [
        Line(
            f"{opinion.variant}, {opinion.sequence}",
            [
                Entry(str(opinion.point)),
                Entry(f"{opinion.kbps:.2f}"),
                Entry(f"{opinion.mos:.1f}"),
                Entry(EMPTY if opinion.ci95 is None else f"+/-{opinion.ci95:.1f}"),
            ],
        )
        for opinion in scores.opinions
    ]
    rejected = [viewer.sheet for viewer in scores.viewers if viewer.rejected]
    kept = len(scores.viewers) - len(rejected)
    notes = [f"the screening rejects {', '.join(rejected)}"] if rejected else []
    if kept < _FORMAL_PANEL:
        notes.append(f"ITU-R BT.500 asks for at least {_FORMAL_PANEL} viewers")
    title = f"MOS: 100 less the mean difference from the reference. Viewers: {kept}"
    return Table(title, ["Encode", "Point", "kbps", "MOS", "95%"], lines, notes)


def bd_mos_table(scores: SubjectiveScores) -> Table:
    notes = list(dict.fromkeys(row.note for row in scores.comparisons if row.note))
    lines = []
    for row in scores.comparisons:
        text = EMPTY if row.bd_mos is None else f"{row.bd_mos:+.2f}%"
        entry = Entry(text, note=notes.index(row.note) + 1 if row.note else None)
        kind = "average" if row.sequence == AVERAGE else ""
        lines.append(Line(f"{row.variant}, {row.sequence}", [entry], kind))
    title = "BD-MOS against the anchor, where negative saves bits"
    return Table(title, ["Encodes", "BD-MOS"], lines, notes)
