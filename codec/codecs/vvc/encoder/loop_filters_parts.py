"""Finds the best use of each part of ALF, with the decoder's sets alone and with a new one."""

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
from viewlab.codecs.vvc.syntax.layout import PictureLayout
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
_LEAST_PROMISE = 24 * COST_OF_A_BIT  # what known filters must save, for any to be searched
# Sums for clipping take four times as long. They are gathered if filters without new clipping save
# a bit in this many luma samples.
_SAMPLES_FOR_CLIPPING = 512
_MOST_CTUS_WITH_CHROMA_CLIPPING = 2048  # each takes 10 kB


class Part(IntEnum):
    LUMA = 0
    CB = 1
    CR = 2
    CB_CORRECTION = 3
    CR_CORRECTION = 4


_CHROMA_PARTS = Part.CB, Part.CR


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


class Occasion(NamedTuple):
    """What the search knows of the picture and of those before it."""

    layout: PictureLayout
    is_intra: bool
    held: Sequence[HeldSet]  # that it may use
    new_id: int


class PartSearch:
    """Luma comes first, since its gain decides how hard the other parts are searched."""

    def __init__(self, search: FilterSearch, occasion: Occasion) -> None:
        self._search, self._occasion, self._held = search, occasion, occasion.held
        self._tries_clipping = occasion.is_intra
        self._probe = search.classify()
        self._offers = [
            (each, search.measure(Part.LUMA, each.filters))
            for each in self._held
            if each.data.luma_filters
        ]
        self._offers.sort(key=lambda offer: _least_change(offer[1]))

    @property
    def is_promising(self) -> bool:
        """A picture that is mostly copied from filtered ones has nothing left to gain."""
        changes = np.concatenate([self._probe, *(row for _, row in self._offers)])
        return self._occasion.is_intra or _least_change(changes) < -_LEAST_PROMISE

    def luma(self) -> Uses:
        sums, fixed = LumaSums.survey(self._search)
        best = reusing = self._add_luma_sets(fixed, [])
        if sums.least_cost() + APS_COST < reusing.cost:
            best = _cheapest(best, self._new_luma(sums, fixed))
        samples = self._occasion.layout.width * self._occasion.layout.height
        self._tries_clipping |= -best.cost * _SAMPLES_FOR_CLIPPING > samples * COST_OF_A_BIT
        if self._tries_clipping:
            sums = LumaSums(self._search, clips=True)
            sums.keep_to(np.ones(self._search.ctu_count, np.uint8))
            best = _cheapest(best, self._new_luma(sums, fixed))
        return Uses(reusing, best)

    def chroma(self) -> Uses:
        held = (each for each in self._held if each.data.chroma_filters)
        reusing = _cheapest(Use(), *(self._use_set(each, _CHROMA_PARTS) for each in held))
        best = _cheapest(reusing, self._new_chroma(clips=False))
        if self._tries_clipping and self._search.ctu_count <= _MOST_CTUS_WITH_CHROMA_CLIPPING:
            best = _cheapest(best, self._new_chroma(clips=True))
        return Uses(reusing, best)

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
        return HeldSet.of(self._occasion.new_id, data, self._occasion.layout.sps.bit_depth)

    def _use_luma_sets(self, fixed: Changes, offers: Sequence[tuple[HeldSet, Changes]]) -> Use:
        changes = np.concatenate([fixed, *(row for _, row in offers)])
        cost, options = self._search.choose(Part.LUMA, changes)
        sets = tuple(each for each, _ in offers)
        return Use(cost + _ID_COST * len(sets), sets, {Part.LUMA: options})

    def _add_luma_sets(self, fixed: Changes, taken: list[tuple[HeldSet, Changes]]) -> Use:
        """Adds to the slice's list each of the held sets that lowers the cost."""
        best = self._use_luma_sets(fixed, taken)
        for offer in self._offers:
            if len(taken) < _MOST_LUMA_SETS and offer[1].min() < 0:
                use = self._use_luma_sets(fixed, [*taken, offer])
                if use.cost < best.cost:
                    best, taken = use, [*taken, offer]
        return best

    def _new_luma(self, sums: LumaSums, fixed: Changes) -> Use:
        """Designs filters, lets the CTUs choose, and designs again for those that took them."""
        uses = []
        for later in reversed(range(_LUMA_ROUNDS)):
            filters, indices, bits = sums.design()
            new = self._new_set(
                AlfData(_any_clips(filters), indices, [AlfFilter(*each) for each in filters])
            )
            changes = self._search.measure(Part.LUMA, new.filters)
            use = self._add_luma_sets(fixed, [(new, changes)])
            uses.append(replace(use, cost=use.cost + bits * COST_OF_A_BIT))
            users = _users_of_first_set(use)
            if not (later and users.any() and sums.keep_to(users)):
                break
        return _cheapest(*uses)

    def _new_chroma(self, *, clips: bool) -> Use:
        filters, bits = design_for_ctus(
            self._search, _CHROMA_PARTS, MAX_CHROMA_FILTERS, clips=clips
        )
        if not filters:
            return Use()
        data = AlfData(
            alf_chroma_clip_flag=_any_clips(filters),
            chroma_filters=[AlfFilter(*each) for each in filters],
        )
        return self._use_set(self._new_set(data), _CHROMA_PARTS, bits)

    def _use_set(self, held: HeldSet, parts: Sequence[Part], bits: int = 0) -> Use:
        """Switches on those of the parts that gain by a set."""
        total, options = _ID_COST + bits * COST_OF_A_BIT, {}
        for part in parts:
            cost, chosen = self._search.choose(part, self._search.measure(part, held.filters))
            if cost < 0:
                total, options[int(part)] = total + cost, chosen
        return Use(total, (held,), options)


def _least_change(changes: Changes) -> int:
    """If each CTU had its best filter or none, for no bits."""
    return int(changes.min(axis=0, initial=0).sum())


def _users_of_first_set(use: Use) -> NDArray[np.uint8]:
    """Luma's options 0 and 1 are no filter and a fixed set."""
    return np.equal(use.options[Part.LUMA], 2).astype(np.uint8)


def _any_clips(filters: Sequence[tuple[list[int], list[int]]]) -> bool:
    return any(any(clips) for _, clips in filters)
