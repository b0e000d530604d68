"""Meets a target rate by encoding the whole clip several times, each at one fractional QP."""

import pickle
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import IO

from viewlab.codecs.common.planning.qp_cascade import OperatingPoint
from viewlab.codecs.common.rate_search import RateSearch
from viewlab.codecs.hevc.encoder.picture_job import CodedPicture
from viewlab.settings import Overlay, Settings, resolve_settings
from viewlab.support.scratch import scratch_file, temporary_errors
from viewlab.video.clip import note
from viewlab.video.sequence import Sequence

RATE_TOLERANCE = Fraction(2, 100)

_FIRST_QP = 30
_QUICK_PRESET = "fast"

Pass = Callable[[Settings, OperatingPoint], Iterator[CodedPicture]]


class _LastPass:
    """Keeps the latest pass on disk, since it is usually the one to deliver."""

    def __init__(self, encode: Pass, settings: Settings, file: IO[bytes]) -> None:
        self._encode, self._settings, self._file = encode, settings, file
        self._count = 0
        self.point: OperatingPoint | None = None
        self.bits = 0

    def run(self, point: OperatingPoint) -> int:
        self.point, self.bits, self._count = point, 0, 0
        self._file.seek(0)
        for picture in self._encode(self._settings, point):
            with temporary_errors():
                pickle.dump(picture, self._file)
                self._file.flush()
            self.bits += picture.bits
            self._count += 1
        return self.bits

    def pictures(self) -> Iterator[CodedPicture]:
        self._file.seek(0)
        return (pickle.load(self._file) for _ in range(self._count))


def pictures_at_rate(
    encode: Pass, sequence: Sequence, settings: Settings, kbps: float
) -> Iterator[CodedPicture]:
    """Warns if the nearest rate is more than RATE_TOLERANCE away."""
    target_bits = 1000 * Fraction(str(kbps)) * sequence.frame_count / sequence.format.fps
    search = RateSearch(target_bits, _FIRST_QP)
    if settings.preset != _QUICK_PRESET:
        quick = resolve_settings("all-intra", Overlay({"preset": _QUICK_PRESET}, _QUICK_PRESET))
        hurried = settings.model_copy(update={"search": quick.search})
        search.approach(lambda point: sum(picture.bits for picture in encode(hurried, point)))
    with scratch_file() as file:
        last = _LastPass(encode, settings, file)
        if (point := search.settle(last.run)) != last.point:
            last.run(point)
        if abs((share := last.bits / target_bits) - 1) > RATE_TOLERANCE:
            warn_out_of_reach(sequence.origin, kbps, float(kbps * share))
        yield from last.pictures()


def warn_out_of_reach(origin: str, kbps: float, reached: float, stream: str | None = None) -> None:
    target = f"{kbps:g} kbps for {stream}" if stream else f"{kbps:g} kbps"
    note(origin, f"the target of {target} is out of reach; the rate reached is {reached:.3f} kbps")
