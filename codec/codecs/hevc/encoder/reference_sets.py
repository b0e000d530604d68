"""Chooses the cheapest way to signal a stream's reference picture sets (clauses 7.3.7, 7.4.8)."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from operator import itemgetter
from typing import NamedTuple

from viewlab.codecs.common.coder import Writer, index_bits
from viewlab.codecs.common.planning.gop import PicturePlan
from viewlab.codecs.hevc.syntax.short_term_rps import (
    PredictedEntry,
    RpsPrediction,
    ShortTermRps,
    code_short_term_rps,
)

_MAX_SETS_IN_SPS = 64
_PREDICTION_FLAG_BITS = 1  # inter_ref_pic_set_prediction_flag, which the first set lacks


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
    explicit_bits = {key: _bits(key.explicit(), None) for key in uses}

    @cache
    def cheapest(key: RpsKey, previous: RpsKey | None) -> tuple[ShortTermRps, int]:
        explicit = key.explicit()
        if previous is None:
            return explicit, explicit_bits[key]
        source = previous.explicit()
        predicted = (replace(explicit, prediction=each) for each in _predictions(key, source))
        forms = [(explicit, explicit_bits[key] + _PREDICTION_FLAG_BITS)]
        forms += [(form, _bits(form, source)) for form in predicted]
        return min(forms, key=itemgetter(1))

    def chained(keys: list[RpsKey]) -> dict[RpsKey, tuple[ShortTermRps, int]]:
        return {key: cheapest(key, last) for key, last in zip(keys, [None, *keys], strict=False)}

    def total_bits(listed: dict[RpsKey, tuple[ShortTermRps, int]]) -> int:
        flag = _PREDICTION_FLAG_BITS if listed else 0
        in_slices = sum(
            count * (index_bits(len(listed)) if key in listed else explicit_bits[key] + flag)
            for key, count in uses.items()
        )
        return sps_count * sum(bits for _, bits in listed.values()) + in_slices

    selections = (
        [key for key, count in uses.items() if count >= least][:_MAX_SETS_IN_SPS]
        for least in sorted(set(uses.values()))
    )
    best = min(map(chained, [[], *selections]), key=total_bits)
    return {key: form for key, (form, _) in best.items()}


def _predictions(key: RpsKey, source: ShortTermRps) -> Iterator[RpsPrediction]:
    """Each shift that moves the source set, with its own picture, over the whole of `key`."""
    if not key.kept:
        return
    deltas = [entry.delta_poc for entry in source.entries] + [0]
    for shift in (min(key.kept) - delta for delta in deltas):
        shifted = [delta + shift for delta in deltas]
        if shift and key.kept.issubset(shifted):
            yield RpsPrediction(
                delta_rps_sign=shift < 0,
                abs_delta_rps_minus1=abs(shift) - 1,
                entries=[PredictedEntry(each in key.usable, each in key.kept) for each in shifted],
            )


def _bits(rps: ShortTermRps, previous: ShortTermRps | None) -> int:
    writer = Writer()
    code_short_term_rps(writer, rps, [previous] if previous else [], in_slice_header=False)
    return writer.position
