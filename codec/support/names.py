"""Keeps the names of outputs apart, also where letter case does not count."""

from collections.abc import Iterable
from itertools import chain, count


def unused_name(stem: str, taken: Iterable[str], separator: str = "-") -> str:
    """The stem, or if that is taken, the stem with the lowest free number from 2."""
    folded = {name.casefold() for name in taken}
    choices = chain([stem], (f"{stem}{separator}{number}" for number in count(2)))
    return next(choice for choice in choices if choice.casefold() not in folded)
