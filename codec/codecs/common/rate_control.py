"""Meets a target rate by encoding the whole clip several times, each at one fractional QP."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import IO

from viewlab.codecs.common.picture_records import PictureRecord, read_records, write_record
from viewlab.codecs.common.planning.qp_cascade import OperatingPoint
from viewlab.codecs.common.rate_search import RateSearch
from viewlab.settings.overlays import Overlay
from viewlab.settings.resolve import resolve_settings
from viewlab.settings.schema import Settings
from viewlab.settings.search import SearchSettings
from viewlab.support.scratch import scratch_file, temporary_errors
from viewlab.video.clip import note
from viewlab.video.sequence import Sequence

RATE_TOLERANCE = Fraction(2, 100)

_FIRST_QP = 30
_QUICK_PRESET = "fast"

Pass = Callable[[Settings, OperatingPoint], Iterator[PictureRecord]]


class _Passes:
    """Keeps the latest pass on disk, since it is usually the one to deliver."""

    def __init__(self, encode: Pass, file: IO[bytes]) -> None:
        self._encode, self._file = encode, file
        self._earlier_seconds = self._seconds = 0.0
        self.point: OperatingPoint | None = None
        self.bits = 0

    def run(self, settings: Settings, point: OperatingPoint) -> int:
        self.point, self.bits, self._earlier_seconds = point, 0, self._seconds
        self._file.seek(0)
        self._file.truncate()
        for record in self._encode(settings, point):
            with temporary_errors():
                write_record(record, self._file)
                self._file.flush()
            self.bits += record.bits
            self._seconds += record.seconds
        return self.bits

    def latest(self) -> Iterator[PictureRecord]:
        """The records of the latest pass. The first also carries the time of the passes before."""
        self._file.seek(0)
        first = next(records := read_records(self._file))
        yield replace(first, seconds=first.seconds + self._earlier_seconds)
        yield from records


def records_at_rate(
    encode: Pass, sequence: Sequence, settings: Settings, kbps: float
) -> Iterator[PictureRecord]:
    """The records of the pass nearest to the rate. Warns if it is beyond RATE_TOLERANCE."""
    target_bits = 1000 * Fraction(str(kbps)) * sequence.frame_count / sequence.format.fps
    search = RateSearch(target_bits, _FIRST_QP, settings.max_qp)
    with scratch_file() as file:
        passes = _Passes(encode, file)
        if settings.preset != _QUICK_PRESET:
            hurried = settings.model_copy(update={"search": _quick_search()})
            search.approach(partial(passes.run, hurried))
        if (point := search.settle(partial(passes.run, settings))) != passes.point:
            passes.run(settings, point)
        if abs((share := passes.bits / target_bits) - 1) > RATE_TOLERANCE:
            warn_out_of_reach(sequence.origin, kbps, float(kbps * share))
        yield from passes.latest()


def _quick_search() -> SearchSettings:
    """The quick preset's values, for the search of each codec."""
    quick = Overlay({"preset": _QUICK_PRESET}, _QUICK_PRESET)
    vvc = resolve_settings("jvet-all-intra", quick).search.vvc
    return resolve_settings("all-intra", quick).search.model_copy(update={"vvc": vvc})


def warn_out_of_reach(origin: str, kbps: float, reached: float, stream: str | None = None) -> None:
    target = f"{kbps:g} kbps for {stream}" if stream else f"{kbps:g} kbps"
    note(origin, f"the target of {target} is out of reach; the rate reached is {reached:.3f} kbps")
