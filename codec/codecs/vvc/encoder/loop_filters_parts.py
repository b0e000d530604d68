"""Finds the best use of each part of ALF: with the sets that the decoder has, and with a new one."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from viewlab.codecs.vvc.encoder.loop_filters_history import HeldSet
from viewlab.codecs.vvc.syntax.alf import (
    MAX_CHROMA_FILTERS,
    MAX_CROSS_COMPONENT_FILTERS,
    AlfData,
    AlfFilter,
)
from viewlab.kernels.vvc.filter_search import (
    COST_OF_A_BIT,
    FilterSearch,
    LumaSums,
    design_for_ctus,
)

Changes = NDArray[np.int64]  # in the cost of the error, by filter and CTU

# An APS without filters: its start code, NAL unit header, id, flags and trailing bits.
APS_COST = 66 * COST_OF_A_BIT
_ID_COST = 3 * COST_OF_A_BIT
_MOST_LUMA_SETS = 7
_LUMA_ROUNDS = 3
# Clipping is tried only where linear filters save this much, since its sums take far longer.
_CLIPPING_THRESHOLD = 100 * COST_OF_A_BIT
_MOST_CTUS_WITH_CHROMA_CLIPPING = 2048  # each takes 10 kB


class Part(IntEnum):
    LUMA = 0
    CB = 1
    CR = 2
    CB_CORRECTION = 3
    CR_CORRECTION = 4


@dataclass(frozen=True, slots=True)
class Use:
    """A way to use luma's filters, chroma's, or one of the corrections. By default, none."""

    cost: int = 0  # the change in error and bits, without APS_COST
    sets: tuple[HeldSet, ...] = ()
    options: dict[int, NDArray[np.uint8]] = field(default_factory=dict)  # of the CTUs, by part


class Uses(NamedTuple):
    reusing: Use
    sending: Use  # may have a new set, and costs no more than `reusing`


def _cheapest(*uses: Use) -> Use:
    return min(uses, key=lambda use: use.cost)


class PartSearch:
    def __init__(
        self, search: FilterSearch, held: Sequence[HeldSet], new_id: int, bit_depth: int
    ) -> None:
        self._search, self._held, self._new_id, self._bit_depth = search, held, new_id, bit_depth

    def luma(self) -> Uses:
        sums, fixed = LumaSums.survey(self._search)
        offers = [
            (each, self._search.measure(Part.LUMA, each.filters))
            for each in self._held
            if each.data.luma_filters
        ]
        offers.sort(key=lambda offer: int(np.minimum(offer[1], 0).sum()))
        reusing = self._add_luma_sets(fixed, [], offers)
        if sums.least_cost() + APS_COST >= reusing.cost:
            return Uses(reusing, reusing)
        new = self._new_luma(sums, fixed, offers, _LUMA_ROUNDS)
        if new.cost < -_CLIPPING_THRESHOLD and new.cost < reusing.cost:
            sums = LumaSums(self._search, clips=True)
            sums.keep_to(_users_of_first_set(new))
            new = _cheapest(new, self._new_luma(sums, fixed, offers, _LUMA_ROUNDS - 1))
        return Uses(reusing, _cheapest(reusing, new))

    def chroma(self) -> Uses:
        parts = Part.CB, Part.CR
        held = (each for each in self._held if each.data.chroma_filters)
        reusing = _cheapest(Use(), *(self._use_set(each, parts) for each in held))
        new = self._new_chroma(clips=False)
        has_room = self._search.ctu_count <= _MOST_CTUS_WITH_CHROMA_CLIPPING
        if new.cost < -_CLIPPING_THRESHOLD // 2 and has_room:
            new = _cheapest(new, self._new_chroma(clips=True))
        return Uses(reusing, _cheapest(reusing, new))

    def correction(self, part: Part) -> Uses:
        """CC-ALF of one component, on top of the filters that were last applied."""
        is_cb = part == Part.CB_CORRECTION
        held = (
            each
            for each in self._held
            if (each.data.cc_cb_filters if is_cb else each.data.cc_cr_filters)
        )
        reusing = _cheapest(Use(), *(self._use_set(each, [part]) for each in held))
        filters, bits = design_for_ctus(
            self._search, [part], MAX_CROSS_COMPONENT_FILTERS, clips=False
        )
        if not filters:
            return Uses(reusing, reusing)
        taps = [values for values, _ in filters]
        data = AlfData(cc_cb_filters=taps) if is_cb else AlfData(cc_cr_filters=taps)
        return Uses(reusing, _cheapest(reusing, self._use_set(self._new_set(data), [part], bits)))

    def _new_set(self, data: AlfData) -> HeldSet:
        return HeldSet.of(self._new_id, data, self._bit_depth)

    def _use_luma_sets(self, fixed: Changes, offers: Sequence[tuple[HeldSet, Changes]]) -> Use:
        changes = np.concatenate([fixed, *(row for _, row in offers)])
        cost, options = self._search.choose(Part.LUMA, changes)
        sets = tuple(each for each, _ in offers)
        return Use(cost + _ID_COST * len(sets), sets, {Part.LUMA: options})

    def _add_luma_sets(
        self,
        fixed: Changes,
        taken: list[tuple[HeldSet, Changes]],
        offers: Sequence[tuple[HeldSet, Changes]],
    ) -> Use:
        """Adds to the slice's list each of the offered sets that lowers the cost."""
        best = self._use_luma_sets(fixed, taken)
        for offer in offers:
            if len(taken) < _MOST_LUMA_SETS and offer[1].min() < 0:
                use = self._use_luma_sets(fixed, [*taken, offer])
                if use.cost < best.cost:
                    best, taken = use, [*taken, offer]
        return best

    def _new_luma(
        self, sums: LumaSums, fixed: Changes, offers: Sequence[tuple[HeldSet, Changes]], rounds: int
    ) -> Use:
        """Designs filters, lets the CTUs choose, and designs again for those that took them."""
        uses = []
        for later in reversed(range(rounds)):
            filters, indices, bits = sums.design()
            new = self._new_set(
                AlfData(_any_clips(filters), indices, [AlfFilter(*each) for each in filters])
            )
            changes = self._search.measure(Part.LUMA, new.filters)
            use = self._add_luma_sets(fixed, [(new, changes)], offers)
            uses.append(replace(use, cost=use.cost + bits * COST_OF_A_BIT))
            users = _users_of_first_set(use)
            if not (later and users.any() and sums.keep_to(users)):
                break
        return _cheapest(*uses)

    def _new_chroma(self, *, clips: bool) -> Use:
        parts = Part.CB, Part.CR
        filters, bits = design_for_ctus(self._search, parts, MAX_CHROMA_FILTERS, clips=clips)
        if not filters:
            return Use()
        data = AlfData(
            alf_chroma_clip_flag=_any_clips(filters),
            chroma_filters=[AlfFilter(*each) for each in filters],
        )
        return self._use_set(self._new_set(data), parts, bits)

    def _use_set(self, held: HeldSet, parts: Sequence[Part], bits: int = 0) -> Use:
        """Switches on those of the parts that gain by a set."""
        total, options = _ID_COST + bits * COST_OF_A_BIT, {}
        for part in parts:
            cost, chosen = self._search.choose(part, self._search.measure(part, held.filters))
            if cost < 0:
                total, options[int(part)] = total + cost, chosen
        return Use(total, (held,), options)


def _users_of_first_set(use: Use) -> NDArray[np.uint8]:
    """Luma's options 0 and 1 are no filter and a fixed set."""
    return np.equal(use.options[Part.LUMA], 2).astype(np.uint8)


def _any_clips(filters: Sequence[tuple[list[int], list[int]]]) -> bool:
    return any(any(clips) for _, clips in filters)
