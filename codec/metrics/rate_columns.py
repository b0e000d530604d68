"""Tells from a column's title whether it holds rates, and in which unit."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from viewlab.metrics.quality_columns import QUALIFIER
from viewlab.support.csv_text import bare_title

KBPS, BPP, BITS = "kbps", "bpp", "bits"


class RateUnit(NamedTuple):
    """A figure in this unit is `factor` of the unit `base`. Bases do not convert to each other."""

    base: str
    factor: float = 1


_PREFIXES = {"": 1, "k": 1000, "kilo": 1000, "m": 1000**2, "mega": 1000**2}
_PREFIX = f"(?P<prefix>{'|'.join(_PREFIXES)})"
_BYTES = {"b": 1, "byte": 1, "bytes": 1, "kib": 1 << 10, "mib": 1 << 20}
_RATE = "(?:bit|data)?rate"
_SIZE = "(?:file|(?:bit)?stream|coded|encoded|compressed)?size"
_COUNT = "file|(?:bit)?stream|coded|encoded|compressed|num|number(?:of)?"
# These match what `_bare` leaves of a title. A word for the quantity may precede the unit.
_TITLE = re.compile(
    rf"{QUALIFIER}(?:(?P<quantity>{_RATE}|{_SIZE}|{_COUNT}){QUALIFIER}(?:in)?)?(?P<unit>.*)"
)
_PER_SECOND = re.compile(rf"{_PREFIX}(?P<what>b|bits?|bytes?)(?:per|p)?s(?:ec|econd)?")
_PER_PIXEL = re.compile(r"bpp|b(?:its?)?(?:per)?(?:pixels?|px|pel)(?:bpp)?")
_BIT_COUNT = re.compile(rf"{_PREFIX}bits?")
_ROUND_BYTES = re.compile(r"(k|kilo|m|mega)(?:b|bytes?)")
# Of several columns, the first in this order is taken.
_PREFERENCE = (KBPS, BPP, BITS)


def rate_unit(title: str) -> RateUnit | None:
    """The unit that a title names, if it is one of rates."""
    quantity, unit = _parts(title)
    if unit == "b" and not quantity:  # as in I, P and B
        return None
    if match := _BIT_COUNT.fullmatch(unit):
        return RateUnit(BITS, _PREFIXES[match["prefix"]])
    if unit in _BYTES:
        return RateUnit(BITS, 8 * _BYTES[unit])
    if match := _ROUND_BYTES.fullmatch(unit):
        # Programs differ on whether a kB has 1000 bytes or 1024, and people on what a kb is.
        is_small = re.search(r"(?<![a-zA-Z])[kKmM]b\b", title)
        return RateUnit(("k" if match[1][0] == "k" else "M") + ("b" if is_small else "B"))
    if match := _PER_SECOND.fullmatch(unit):
        is_bytes = match["what"].startswith("byte") or re.search("B/s", title)
        return RateUnit(KBPS, _PREFIXES[match["prefix"]] * (8 if is_bytes else 1) / 1000)
    return RateUnit(BPP) if _PER_PIXEL.fullmatch(unit) else None


def unit_by_default(title: str) -> RateUnit | None:
    """As `rate_unit`, but `Rate` alone means kbps."""
    quantity, unit = _parts(title)
    return RateUnit(KBPS) if not unit and re.fullmatch(_RATE, quantity) else rate_unit(title)


def rate_columns(titles: Sequence[str], wanted: str | None = None) -> list[int]:
    """The columns that fit best, of which there should be one. `wanted` is a title or a unit."""
    units = {column: unit_by_default(title) for column, title in enumerate(titles)}
    known = {column: unit for column, unit in units.items() if unit}
    if wanted is not None:
        if named := [column for column in units if _bare(titles[column]) == _bare(wanted)]:
            return named
        unit = rate_unit(wanted)
        return [column for column, own in known.items() if own == unit] or [
            column for column, own in known.items() if unit and own.base == unit.base
        ]
    for base in _PREFERENCE:
        if found := [column for column, unit in known.items() if unit.base == base]:
            return found[:1] if base == BITS and _is_one_size(found, known) else found
    # The unit of a size may follow in the next row.
    return [*known] or [column for column in units if re.fullmatch(_SIZE, _bare(titles[column]))]


def rate_titles(titles: Sequence[str]) -> list[str]:
    return [title for title in titles if unit_by_default(title)]


def _is_one_size(columns: Sequence[int], units: dict[int, RateUnit]) -> bool:
    """Whether the columns give a size once in each of several units, such as bits and bytes."""
    return len({units[column] for column in columns}) == len(columns)


def _parts(title: str) -> tuple[str, str]:
    """The word for the quantity, and the rest of a title."""
    match = _TITLE.fullmatch(_bare(title))
    assert match is not None
    return match["quantity"] or "", match["unit"]


def _bare(title: str) -> str:
    """The slash counts, or bit/s would read as a count of bits."""
    return bare_title(re.sub(r"/(?= ?s)", "per", title, flags=re.IGNORECASE))
