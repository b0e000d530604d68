"""The model of luma mapping with chroma scaling, in an APS (7.3.2.19, 7.4.3.19)."""

from dataclasses import dataclass, field

from viewlab.codecs.common.coder import Coder, Fields, check_range
from viewlab.support.errors import StreamError

BINS = 16


@dataclass(slots=True)
class LmcsData:
    lmcs_min_bin_idx: int = 0
    lmcs_delta_max_bin_idx: int = 0
    lmcs_delta_cw_prec_minus1: int = 0
    # lmcsDeltaCW and lmcsDeltaCrs, each of which is coded as a magnitude and a sign.
    delta_cw: list[int] = field(default_factory=lambda: [0] * BINS)
    delta_crs: int = 0

    @property
    def max_bin_idx(self) -> int:
        return BINS - 1 - self.lmcs_delta_max_bin_idx

    @property
    def bins(self) -> range:
        return range(self.lmcs_min_bin_idx, self.max_bin_idx + 1)

    def codewords(self, bit_depth: int) -> list[int]:
        """lmcsCW of all 16 bins."""
        even, bins = (1 << bit_depth) // BINS, self.bins
        return [even + delta if i in bins else 0 for i, delta in enumerate(self.delta_cw)]

    def check(self, bit_depth: int) -> None:
        """Raises StreamError unless the model is a valid mapping at that bit depth."""
        even, segment = (1 << bit_depth) // BINS, 1 << (bit_depth - 5)
        fewest, most, pivot = even >> 3, (even << 3) - 1, 0
        for index in self.bins:
            count = check_range("lmcsCW", even + self.delta_cw[index], fewest, most)
            check_range("lmcsCW + lmcsDeltaCrs", count + self.delta_crs, fewest, most)
            if pivot % segment and pivot // segment == (pivot + count) // segment:
                raise StreamError(f"the LMCS pivots {pivot} and {pivot + count} are too close")
            pivot += count
        check_range("the sum of lmcsCW", pivot, 0, (1 << bit_depth) - 1)


def code_lmcs_data(coder: Coder, data: LmcsData, *, has_chroma: bool) -> None:
    fields = Fields(coder, data)
    first = fields.ue("lmcs_min_bin_idx", 0, BINS - 1)
    fields.ue("lmcs_delta_max_bin_idx", 0, BINS - 1 - first)
    bits = fields.ue("lmcs_delta_cw_prec_minus1", 0, 14) + 1
    for index in data.bins:
        data.delta_cw[index] = _code_delta(coder, "cw", data.delta_cw[index], bits)
    if has_chroma:
        data.delta_crs = _code_delta(coder, "crs", data.delta_crs, 3)


def _code_delta(coder: Coder, name: str, value: int, bits: int) -> int:
    size = coder.u(f"lmcs_delta_abs_{name}", abs(value), bits)
    return -size if size and coder.flag(f"lmcs_delta_sign_{name}_flag", value < 0) else size
