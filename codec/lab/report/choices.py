"""What a user chooses for a report's tables and figures, and the page that they must fit."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from viewlab.results.model import Results, compared_measures
from viewlab.support.errors import InputError
from viewlab.support.validation import suggestion

TIME_COLUMNS = ("encode_time", "decode_time")

_NARROWEST, _WIDEST = 200, 1000


def column_names(columns: str | Iterable[str]) -> tuple[str, ...]:
    """The names of columns, given as such or as texts with commas."""
    texts = [columns] if isinstance(columns, str) else columns
    return tuple(name.strip() for text in texts for name in text.split(","))


@dataclass(frozen=True)
class PageWidths:
    """In TeX's points. The defaults are IEEEtran's."""

    column: float = 252
    page: float = 516

    def __post_init__(self) -> None:
        if not _NARROWEST <= self.column <= self.page <= _WIDEST:
            raise InputError(
                f"a column of {self.column:g} pt on a page of {self.page:g} pt cannot be used; "
                f"give widths from {_NARROWEST} to {_WIDEST}, and the page at least the column's"
            )


@dataclass(frozen=True)
class ReportChoices:
    """Where a list is empty, the report makes its own choice."""

    columns: tuple[str, ...] = ()
    variants: tuple[str, ...] = ()
    sequences: tuple[str, ...] = ()
    has_insets: bool = True
    widths: PageWidths = field(default_factory=PageWidths)

    def check(self, results: Results, measures: Collection[str]) -> None:
        stored = compared_measures(results) or measures
        offers = {
            "column": (self.columns, [*stored, *TIME_COLUMNS]),
            "variant": (self.variants, [*(results.variants | results.comparisons)]),
            "sequence": (self.sequences, [sequence.name for sequence in results.sequences]),
        }
        for noun, (chosen, known) in offers.items():
            for name in chosen:
                if name not in known:
                    raise InputError(f"has no {noun} {name!r}; {suggestion(name, known)}")
                if chosen.count(name) > 1:
                    raise InputError(f"the {noun} {name!r} is chosen twice")
