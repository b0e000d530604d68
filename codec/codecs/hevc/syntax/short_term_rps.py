"""Short-term reference picture sets, explicit or predicted from another set (7.3.7, 7.4.8)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from viewlab.codecs.common.coder import Coder, Fields, check_range
from viewlab.codecs.hevc.syntax.buffering import MAX_DPB_SIZE

MAX_REFERENCES = MAX_DPB_SIZE - 1
_MAX_STEP_MINUS1 = 2**15 - 1


class ShortTermEntry(NamedTuple):
    delta_poc: int = 0
    used_by_curr_pic: bool = False


@dataclass(slots=True)
class PredictedEntry:
    used_by_curr_pic_flag: bool = False
    use_delta_flag: bool = True


@dataclass(slots=True)
class RpsPrediction:
    delta_idx_minus1: int = 0
    delta_rps_sign: bool = False
    abs_delta_rps_minus1: int = 0
    # One for each entry of the source set, and a last one for the picture that used that set.
    entries: list[PredictedEntry] = field(default_factory=list)


@dataclass(slots=True)
class ShortTermRps:
    """A short-term set. Both lists are nearest first, and filled in even if it is predicted."""

    negative: list[ShortTermEntry] = field(default_factory=list)
    positive: list[ShortTermEntry] = field(default_factory=list)
    prediction: RpsPrediction | None = None

    @classmethod
    def of(cls, used: Iterable[int], kept: Iterable[int] = ()) -> Self:
        """The set with the POC differences that a picture may use, and those kept for later."""
        usage = dict.fromkeys(kept, False) | dict.fromkeys(used, True)
        entries = [ShortTermEntry(delta, usage[delta]) for delta in sorted(usage, key=abs)]
        return cls(
            [entry for entry in entries if entry.delta_poc < 0],
            [entry for entry in entries if entry.delta_poc > 0],
        )

    @property
    def entries(self) -> list[ShortTermEntry]:
        return self.negative + self.positive


def code_short_term_rps(
    coder: Coder, rps: ShortTermRps, earlier: Sequence[ShortTermRps], *, in_slice_header: bool
) -> None:
    """Codes st_ref_pic_set. `earlier` holds the sets of the SPS that come before it."""
    if earlier:
        flag_name = "inter_ref_pic_set_prediction_flag"
        rps.prediction = coder.optional(flag_name, rps.prediction, RpsPrediction)
    fields = Fields(coder, rps)
    if earlier and rps.prediction:
        predicted = _code_prediction(coder, rps.prediction, earlier, in_slice_header)
        check_range("NumDeltaPocs", len(predicted.entries), 0, MAX_REFERENCES)
        fields.infer("negative", predicted.negative)
        fields.infer("positive", predicted.positive)
    else:
        before = coder.ue("num_negative_pics", len(rps.negative), 0, MAX_REFERENCES)
        after = coder.ue("num_positive_pics", len(rps.positive), 0, MAX_REFERENCES - before)
        _code_side(coder, coder.repeat("negative", rps.negative, before, ShortTermEntry), -1)
        _code_side(coder, coder.repeat("positive", rps.positive, after, ShortTermEntry), 1)


def _code_side(coder: Coder, entries: list[ShortTermEntry], sign: int) -> None:
    side = "s0" if sign < 0 else "s1"
    previous = 0
    for i, entry in enumerate(entries):
        step = sign * (entry.delta_poc - previous)
        step = coder.ue(f"delta_poc_{side}_minus1", step - 1, 0, _MAX_STEP_MINUS1) + 1
        used = coder.flag(f"used_by_curr_pic_{side}_flag", entry.used_by_curr_pic)
        previous += sign * step
        entries[i] = ShortTermEntry(previous, used)


def _code_prediction(
    coder: Coder, prediction: RpsPrediction, earlier: Sequence[ShortTermRps], in_slice_header: bool
) -> ShortTermRps:
    fields = Fields(coder, prediction)
    source = earlier[-1 - fields.ue_if(in_slice_header, "delta_idx_minus1", 0, len(earlier) - 1)]
    sign = -1 if fields.flag("delta_rps_sign") else 1
    shift = sign * (fields.ue("abs_delta_rps_minus1", 0, _MAX_STEP_MINUS1) + 1)
    candidates = [entry.delta_poc + shift for entry in source.entries] + [shift]
    entries = coder.repeat("entries", prediction.entries, len(candidates), PredictedEntry)
    used, kept = [], []
    for delta_poc, entry in zip(candidates, entries, strict=True):
        flags = Fields(coder, entry)
        if flags.flag("used_by_curr_pic_flag"):
            used.append(delta_poc)
        elif flags.flag("use_delta_flag"):
            kept.append(delta_poc)
    return ShortTermRps.of(used, kept)
