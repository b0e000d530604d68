"""Turns a panel's difference scores into mean opinion scores and BD-MOS."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from viewlab.analysis.subjective.key import Key, Stimulus
from viewlab.analysis.subjective.screening import Viewer, screen
from viewlab.analysis.subjective.sheets import TOP_MARK
from viewlab.lab.comparison.variants import MIN_RATE_POINTS
from viewlab.metrics.bdrate import bd_rate
from viewlab.metrics.curves import Curve
from viewlab.metrics.interval import half_interval
from viewlab.metrics.mean_notes import mean_note
from viewlab.results.model import AVERAGE
from viewlab.settings.rate_points import RatePoint
from viewlab.support.errors import InputError


@dataclass(frozen=True)
class Opinion:
    """A stimulus's `mos`, 100 less the mean difference score, and half its 95% interval."""

    variant: str
    sequence: str
    point: RatePoint
    kbps: float
    mos: float
    ci95: float | None


@dataclass(frozen=True)
class BdMos:
    """The change of rate at equal MOS in percent, or a note on why there is none."""

    variant: str
    sequence: str
    bd_mos: float | None
    note: str


@dataclass(frozen=True)
class SubjectiveScores:
    """What a panel found. Rejected viewers count for none of the figures."""

    viewers: list[Viewer]
    opinions: list[Opinion]
    comparisons: list[BdMos]


def score(key: Key, differences: Mapping[str, Sequence[float]]) -> SubjectiveScores:
    """Scores a panel, given each sheet's difference scores in the order of the trials."""
    viewers = screen(differences)
    kept = [differences[viewer.sheet] for viewer in viewers if not viewer.rejected]
    if not kept:
        raise InputError("the screening rejects every viewer, so there is nothing to score")
    by_encode = defaultdict(list)
    for trial, votes in zip(key.scored_trials, zip(*kept, strict=True), strict=True):
        by_encode[replace(trial.stimulus, window=0)].append(votes)
    # A viewer who saw an encode through several viewports counts once, with their mean.
    opinions = [
        _opinion(stimulus, list(map(fmean, zip(*trials, strict=True))))
        for stimulus, trials in by_encode.items()
    ]
    opinions.sort(key=lambda of: (key.variants.index(of.variant), of.sequence, of.point))
    return SubjectiveScores(viewers, opinions, list(_compare(key.variants, opinions)))


def _opinion(stimulus: Stimulus, differences: Sequence[float]) -> Opinion:
    return Opinion(
        variant=stimulus.variant,
        sequence=stimulus.sequence,
        point=stimulus.point,
        kbps=stimulus.kbps,
        mos=TOP_MARK - fmean(differences),
        ci95=half_interval(differences) if len(differences) > 1 else None,
    )


def _compare(variants: Sequence[str], opinions: Sequence[Opinion]) -> Iterator[BdMos]:
    anchor, *others = variants
    sequences = dict.fromkeys(opinion.sequence for opinion in opinions)
    for variant in others:
        rows = [_bd_mos(anchor, variant, sequence, opinions) for sequence in sequences]
        yield from rows
        yield _average(variant, rows)


def _bd_mos(anchor: str, variant: str, sequence: str, opinions: Sequence[Opinion]) -> BdMos:
    base, test = _curve(anchor, sequence, opinions), _curve(variant, sequence, opinions)
    if (count := min(len(base.rates), len(test.rates))) < MIN_RATE_POINTS:
        return BdMos(variant, sequence, None, f"needs {MIN_RATE_POINTS} rate points, has {count}")
    try:
        outcome = bd_rate(base, test)
    except InputError as error:
        return BdMos(variant, sequence, None, str(error))
    return BdMos(variant, sequence, outcome.bd_rate, "; ".join(outcome.warnings))


def _curve(variant: str, sequence: str, opinions: Sequence[Opinion]) -> Curve:
    own = [of for of in opinions if (of.variant, of.sequence) == (variant, sequence)]
    return Curve([of.kbps for of in own], [of.mos for of in own], variant)


def _average(variant: str, rows: Sequence[BdMos]) -> BdMos:
    values = [row.bd_mos for row in rows if row.bd_mos is not None]
    if not values:
        return BdMos(variant, AVERAGE, None, "no sequence has a value")
    notes = {row.sequence: row.note for row in rows if row.bd_mos is not None}
    left_out = [row.sequence for row in rows if row.bd_mos is None]
    return BdMos(variant, AVERAGE, fmean(values), mean_note(notes, left_out))
