"""The weights and offsets of explicit weighted prediction (7.3.6.3, 7.4.7.3)."""

from dataclasses import dataclass, field

from viewlab.codecs.common.coder import Coder, Fields

_HALF_RANGE = 128
_MAX_LOG2_DENOM = 7


@dataclass(slots=True)
class ChromaWeight:
    delta_chroma_weight: int = 0
    delta_chroma_offset: int = 0


@dataclass(slots=True)
class ReferenceWeights:
    """The elements that the standard names with l0 or l1, for one entry of that list."""

    luma_weight_flag: bool = False
    chroma_weight_flag: bool = False
    delta_luma_weight: int = 0
    luma_offset: int = 0
    cb: ChromaWeight = field(default_factory=ChromaWeight)
    cr: ChromaWeight = field(default_factory=ChromaWeight)


@dataclass(slots=True)
class PredWeightTable:
    luma_log2_weight_denom: int = 0
    delta_chroma_log2_weight_denom: int = 0
    lists: tuple[list[ReferenceWeights], list[ReferenceWeights]] = field(
        default_factory=lambda: ([], [])
    )

    @property
    def chroma_log2_weight_denom(self) -> int:
        return self.luma_log2_weight_denom + self.delta_chroma_log2_weight_denom

    def weights(self, entry: ReferenceWeights) -> tuple[int, int, int]:
        """An entry's weights for Y, Cb and Cr."""
        chroma_unity = 1 << self.chroma_log2_weight_denom
        return (
            (1 << self.luma_log2_weight_denom) + entry.delta_luma_weight,
            chroma_unity + entry.cb.delta_chroma_weight,
            chroma_unity + entry.cr.delta_chroma_weight,
        )

    def offsets(self, entry: ReferenceWeights) -> tuple[int, int, int]:
        """An entry's offsets for Y, Cb and Cr, at 8-bit scale."""
        _, cb_weight, cr_weight = self.weights(entry)
        return (
            entry.luma_offset,
            self._chroma_offset(cb_weight, entry.cb.delta_chroma_offset),
            self._chroma_offset(cr_weight, entry.cr.delta_chroma_offset),
        )

    def _chroma_offset(self, weight: int, delta: int) -> int:
        """A chroma offset, which is coded relative to the one that keeps neutral grey in place."""
        neutral = _HALF_RANGE - ((_HALF_RANGE * weight) >> self.chroma_log2_weight_denom)
        return max(-_HALF_RANGE, min(neutral + delta, _HALF_RANGE - 1))


def code_pred_weight_table(
    coder: Coder, table: PredWeightTable, list_sizes: tuple[int, int], has_chroma: bool
) -> None:
    fields = Fields(coder, table)
    denom = fields.ue("luma_log2_weight_denom", 0, _MAX_LOG2_DENOM)
    fields.se_if(has_chroma, "delta_chroma_log2_weight_denom", -denom, _MAX_LOG2_DENOM - denom)
    for entries, size in zip(table.lists, list_sizes, strict=True):
        for entry in coder.repeat("pred_weight_table", entries, size, ReferenceWeights):
            Fields(coder, entry).flag("luma_weight_flag")
        for entry in entries:
            Fields(coder, entry).flag_if(has_chroma, "chroma_weight_flag")
        for entry in entries:
            _code_values(coder, entry)


def _code_values(coder: Coder, entry: ReferenceWeights) -> None:
    fields = Fields(coder, entry)
    fields.se_if(entry.luma_weight_flag, "delta_luma_weight", -128, 127)
    fields.se_if(entry.luma_weight_flag, "luma_offset", -128, 127)
    for component in (entry.cb, entry.cr):
        fields = Fields(coder, component)
        fields.se_if(entry.chroma_weight_flag, "delta_chroma_weight", -128, 127)
        fields.se_if(entry.chroma_weight_flag, "delta_chroma_offset", -512, 511)
