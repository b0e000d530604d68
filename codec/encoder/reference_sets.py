"""Chooses the cheapest way to signal a stream's reference picture sets (clauses 7.3.7, 7.4.8)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from viewlab.encoder.gop import PicturePlan
from viewlab.syntax.coder import Writer, index_bits
from viewlab.syntax.short_term_rps import (
    PredictedEntry,
    RpsPrediction,
    ShortTermRps,
    code_short_term_rps,
)

_MAX_SETS_IN_SPS = 64


class RpsKey(NamedTuple):
    """A set as POC differences from the picture that has it."""

    usable: frozenset[int]
    kept: frozenset[int]

    def explicit(self) -> ShortTermRps:
        return ShortTermRps.of(self.usable, self.kept)


def rps_key(plan: PicturePlan) -> RpsKey:
    return RpsKey(
        frozenset(index - plan.index for index in plan.usable),
        frozenset(index - plan.index for index in plan.kept),
    )


def sets_for_sps(uses: Counter[RpsKey], sps_count: int) -> dict[RpsKey, ShortTermRps]:
    """The sets that are worth a place in an SPS that is sent `sps_count` times.

    They keep the order of their first use, in which each one is easily predicted from the last.
    """

    def total_bits(listed: dict[RpsKey, ShortTermRps]) -> int:
        sets = list(listed.values())
        in_sps = sum(_bits(rps, sets[:position]) for position, rps in enumerate(sets))
        in_slices = sum(
            count * (index_bits(len(sets)) if key in listed else _bits(key.explicit(), sets))
            for key, count in uses.items()
        )
        return sps_count * in_sps + in_slices

    selections = (
        [key for key, count in uses.items() if count >= least][:_MAX_SETS_IN_SPS]
        for least in sorted(set(uses.values()))
    )
    return min([{}, *map(_chained, selections)], key=total_bits)


def _chained(keys: Sequence[RpsKey]) -> dict[RpsKey, ShortTermRps]:
    chain: dict[RpsKey, ShortTermRps] = {}
    for key in keys:
        chain[key] = _cheapest_form(key, list(chain.values()))
    return chain


def _cheapest_form(key: RpsKey, earlier: Sequence[ShortTermRps]) -> ShortTermRps:
    explicit = key.explicit()
    predictions = _predictions(key, earlier[-1]) if earlier and key.kept else ()
    forms = [explicit, *(replace(explicit, prediction=each) for each in predictions)]
    return min(forms, key=lambda form: _bits(form, earlier))


def _predictions(key: RpsKey, source: ShortTermRps) -> Iterator[RpsPrediction]:
    """Each shift that moves the source set, with its own picture, over the whole of `key`."""
    deltas = [entry.delta_poc for entry in source.entries] + [0]
    for shift in (min(key.kept) - delta for delta in deltas):
        shifted = [delta + shift for delta in deltas]
        if shift and key.kept.issubset(shifted):
            yield RpsPrediction(
                delta_rps_sign=shift < 0,
                abs_delta_rps_minus1=abs(shift) - 1,
                entries=[PredictedEntry(each in key.usable, each in key.kept) for each in shifted],
            )


def _bits(rps: ShortTermRps, earlier: Sequence[ShortTermRps]) -> int:
    writer = Writer()
    code_short_term_rps(writer, rps, earlier, in_slice_header=False)
    return writer.position
