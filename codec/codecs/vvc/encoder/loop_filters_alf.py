"""Joins the parts of ALF into a slice's choice, with one new APS or none."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from viewlab.codecs.vvc.encoder.loop_filters_parts import (
    APS_COST,
    Occasion,
    Part,
    PartSearch,
    Use,
    Uses,
)
from viewlab.codecs.vvc.syntax.alf import AlfChoice, AlfData
from viewlab.codecs.vvc.syntax.kernel_parameters import SliceSets
from viewlab.kernels.vvc.filter_search import COST_OF_A_BIT, FilterSearch


class SliceAlf(NamedTuple):
    """By default, ALF is off."""

    luma: Use = Use()
    chroma: Use = Use()
    cb_correction: Use = Use()
    cr_correction: Use = Use()

    @property
    def cost(self) -> int:
        return sum(use.cost for use in self)

    @property
    def ids(self) -> set[int]:
        return {each.aps_id for use in self for each in use.sets}

    @property
    def sets(self) -> SliceSets:
        chroma, cb, cr = (use.sets[0].filters if use.sets else None for use in self[1:])
        return SliceSets(None, None, [each.filters for each in self.luma.sets], chroma, (cb, cr))

    def apply(self, search: FilterSearch) -> None:
        search.apply_alf({part: of for use in self for part, of in use.options.items()}, self.sets)

    def header_fields(self) -> AlfChoice:
        chroma_id, cb_id, cr_id = (use.sets[0].aps_id if use.sets else 0 for use in self[1:])
        return AlfChoice(
            alf_enabled_flag=bool(self.luma.options),
            alf_aps_id_luma=[each.aps_id for each in self.luma.sets],
            alf_cb_enabled_flag=Part.CB in self.chroma.options,
            alf_cr_enabled_flag=Part.CR in self.chroma.options,
            alf_aps_id_chroma=chroma_id,
            alf_cc_cb_enabled_flag=bool(self.cb_correction.options),
            alf_cc_cb_aps_id=cb_id,
            alf_cc_cr_enabled_flag=bool(self.cr_correction.options),
            alf_cc_cr_aps_id=cr_id,
        )

    def data_of(self, aps_id: int) -> AlfData:
        """Joins what the parts have designed under one id."""
        luma, chroma, cb, cr = (
            next((each.data for each in use.sets if each.aps_id == aps_id), AlfData())
            for use in self
        )
        return replace(
            luma,
            alf_chroma_clip_flag=chroma.alf_chroma_clip_flag,
            chroma_filters=chroma.chroma_filters,
            cc_cb_filters=cb.cc_cb_filters,
            cc_cr_filters=cr.cc_cr_filters,
        )


def choose_alf(search: FilterSearch, occasion: Occasion) -> SliceAlf:
    """The cheapest use of the held sets and of a new one. It is yet to be applied."""
    parts, sps, new_id = PartSearch(search, occasion), occasion.layout.sps, occasion.new_id
    if not parts.is_promising:
        return SliceAlf()
    uses = [parts.luma(), *([parts.chroma()] if sps.has_chroma else [])]
    chosen = _join(uses, new_id)
    if sps.sps_ccalf_enabled_flag:
        chosen.apply(search)
        uses[1] = Uses(chosen.chroma, chosen.chroma)  # the corrections are fitted to its output
        uses += [parts.correction(part) for part in (Part.CB_CORRECTION, Part.CR_CORRECTION)]
        chosen = _join(uses, new_id)
    header_bits = 3 + 2 * sps.has_chroma + 2 * sps.sps_ccalf_enabled_flag
    return chosen if _full_cost(chosen, new_id) + header_bits * COST_OF_A_BIT < 0 else SliceAlf()


def _full_cost(alf: SliceAlf, new_id: int) -> int:
    return alf.cost + APS_COST * (new_id in alf.ids)


def _join(uses: Sequence[Uses], new_id: int) -> SliceAlf:
    """The parts share the cost of an APS, so they send one together or not at all."""
    reusing, sending = (SliceAlf(*each) for each in zip(*uses, strict=True))
    return min(reusing, sending, key=lambda alf: _full_cost(alf, new_id))
