"""The table of weighted prediction, in a picture header or a slice header (7.3.8, 7.4.9)."""

from dataclasses import dataclass, field
from typing import NamedTuple

from viewlab.codecs.common.coder import Coder, Fields
from viewlab.codecs.vvc.syntax.elements import Affixed
from viewlab.codecs.vvc.syntax.list_structs import MAX_ACTIVE_REFERENCES
from viewlab.codecs.vvc.syntax.pps import Pps

_MAX_LOG2_DENOMINATOR = 7
_HALF_RANGE = 128


class Weighting(NamedTuple):
    """The weights and offsets of one reference, for Y, Cb and Cr. Offsets are as at 8 bits."""

    luma_weight_flag: bool
    chroma_weight_flag: bool
    weights: tuple[int, ...]
    offsets: tuple[int, ...]


@dataclass(slots=True)
class WeightEntry:
    """The elements whose names hold l0 or l1."""

    luma_weight_flag: bool = False
    chroma_weight_flag: bool = False
    delta_luma_weight: int = 0
    luma_offset: int = 0
    delta_chroma_weight: list[int] = field(default_factory=lambda: [0, 0])
    delta_chroma_offset: list[int] = field(default_factory=lambda: [0, 0])


@dataclass(slots=True)
class PredWeightTable:
    luma_log2_weight_denom: int = 0
    delta_chroma_log2_weight_denom: int = 0
    entries: tuple[list[WeightEntry], list[WeightEntry]] = field(default_factory=lambda: ([], []))

    @property
    def chroma_log2_weight_denom(self) -> int:
        return self.luma_log2_weight_denom + self.delta_chroma_log2_weight_denom

    def weightings(self, list_index: int) -> list[Weighting]:
        """One for each active reference of the list. A picture header's table may hold more."""
        return [self._weighting(entry) for entry in self.entries[list_index]]

    def _weighting(self, entry: WeightEntry) -> Weighting:
        shift = self.chroma_log2_weight_denom
        weights = [(1 << self.luma_log2_weight_denom) + entry.delta_luma_weight]
        offsets = [entry.luma_offset]
        for step, rest in zip(entry.delta_chroma_weight, entry.delta_chroma_offset, strict=True):
            weights.append((1 << shift) + step)
            offset = _HALF_RANGE + rest - (_HALF_RANGE * weights[-1] >> shift)
            offsets.append(max(-_HALF_RANGE, min(offset, _HALF_RANGE - 1)))
        flags = entry.luma_weight_flag, entry.chroma_weight_flag
        return Weighting(*flags, tuple(weights), tuple(offsets))


def code_pred_weight_table(
    coder: Coder, table: PredWeightTable, counts: tuple[int, int], pps: Pps, *, has_chroma: bool
) -> None:
    """`counts` are a slice's active references, or all the entries of a picture header's lists."""
    fields = Fields(coder, table)
    luma = fields.ue("luma_log2_weight_denom", 0, _MAX_LOG2_DENOMINATOR)
    fields.se_if(has_chroma, "delta_chroma_log2_weight_denom", -luma, _MAX_LOG2_DENOMINATOR - luma)
    for index, (entries, count) in enumerate(zip(table.entries, counts, strict=True)):
        if index == 1 and not (pps.pps_weighted_bipred_flag and count):
            count = 0
        elif pps.pps_wp_info_in_ph_flag:
            most = min(count, MAX_ACTIVE_REFERENCES)
            count = coder.ue(f"num_l{index}_weights", len(entries), 0, most)
        coder.repeat("the weights", entries, count, WeightEntry)
        _code_entries(coder, entries, f"_l{index}", has_chroma)


def _code_entries(coder: Coder, entries: list[WeightEntry], suffix: str, has_chroma: bool) -> None:
    for entry in entries:
        entry.luma_weight_flag = coder.flag(f"luma_weight{suffix}_flag", entry.luma_weight_flag)
    for entry in entries if has_chroma else ():
        entry.chroma_weight_flag = coder.flag(
            f"chroma_weight{suffix}_flag", entry.chroma_weight_flag
        )
    coder, low, high = Affixed(coder, "", suffix), -_HALF_RANGE, _HALF_RANGE - 1
    for entry in entries:
        fields = Fields(coder, entry)
        fields.se_if(entry.luma_weight_flag, "delta_luma_weight", low, high)
        fields.se_if(entry.luma_weight_flag, "luma_offset", low, high)
        weights, offsets = entry.delta_chroma_weight, entry.delta_chroma_offset
        for plane in (0, 1) if entry.chroma_weight_flag else ():
            weights[plane] = coder.se("delta_chroma_weight", weights[plane], low, high)
            offsets[plane] = coder.se("delta_chroma_offset", offsets[plane], 4 * low, 4 * high)
