"""Carries the notes of several figures into the note of their mean."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

SEPARATOR = "; "

_MAX_NAMES = 3
_MAX_OF_A_KIND = 2


def joined_notes(notes: Iterable[str]) -> str:
    """The notes as one text. Of those that differ only in figures, the first stands for all."""
    kinds: dict[str, str] = {}
    for part in filter(None, SEPARATOR.join(notes).split(SEPARATOR)):
        kinds.setdefault(_kind(part), part)
    return SEPARATOR.join(kinds.values())


def note_over_repeats(notes: Sequence[str]) -> str:
    """As `joined_notes`, but a remark that holds for only some of the repeats says so."""
    counts = Counter(kind for note in notes for kind in set(map(_kind, note.split(SEPARATOR))))
    parts = []
    for part in filter(None, joined_notes(notes).split(SEPARATOR)):
        count = counts[_kind(part)]
        parts.append(
            part if count == len(notes) else f"{part} (in {count} of {len(notes)} repeats)"
        )
    return SEPARATOR.join(parts)


def mean_note(notes: Mapping[str, str], left_out: Iterable[str]) -> str:
    """The note of a mean, from the `notes` of its figures by name. It names who has each."""
    owners: dict[str, dict[str, list[str]]] = {}
    for name, note in notes.items():
        for part in filter(None, note.split(SEPARATOR)):
            owners.setdefault(_kind(part), {}).setdefault(part, []).append(name)
    parts = [f"leaves out {names}"] if (names := ", ".join(left_out)) else []
    for kind in owners.values():
        alike = list(kind.items())
        for part, own in alike[:_MAX_OF_A_KIND]:
            parts.append(part if len(own) == len(notes) else f"in {_listed(own)}, {part}")
        if further := [name for _, own in alike[_MAX_OF_A_KIND:] for name in own]:
            parts[-1] += f", and likewise in {_listed(further)}"
    return SEPARATOR.join(parts)


def _kind(note: str) -> str:
    return re.sub(r"(?<![\w-])[-+]?\d[\d.x]*", "", note)


def _listed(names: list[str]) -> str:
    more = len(names) - _MAX_NAMES
    return ", ".join(names[:_MAX_NAMES]) + f" and {more} more" * (more > 0)
