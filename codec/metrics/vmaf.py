"""VMAF (Li et al., 2016), from FFmpeg's filter `libvmaf`."""

import csv
import shutil
import weakref
from dataclasses import replace
from pathlib import Path
from statistics import fmean

import av
import numpy as np

from viewlab.metrics.comparing_filter import (
    ComparingFilter,
    next_depth,
    pixel_format,
    require_filter,
)
from viewlab.metrics.scorer import Scorer, Scores
from viewlab.support.errors import InputError
from viewlab.support.scratch import scratch_folder, temporary_errors
from viewlab.support.signals import uninterrupted
from viewlab.video.frame import Frame, VideoFormat, luma_of, stored_type

_FILTER = "libvmaf"
_MODEL = "version=vmaf_v0.6.1"
_FAMILY = "yuv420p"
_BIT_DEPTHS = (8, 10, 12, 16)
# Below this, libvmaf reads outside the coarsest of its four scales, or crashes.
_MIN_SIDE = 33
# At these, libvmaf 3.2 takes in memory that it has not written, and its figures vary by chance.
_UNSTEADY_WIDTHS = {start + step for start in (33, 49, 65, 81) for step in range(4)}


def check_vmaf(format: VideoFormat) -> None:
    require_filter(_FILTER, "VMAF")
    if min(format.width, format.height) < _MIN_SIDE:
        raise InputError(f"VMAF needs at least {_MIN_SIDE}x{_MIN_SIDE} samples, not {format}")
    if format.width in _UNSTEADY_WIDTHS:
        raise InputError(
            f"libvmaf gives no repeatable VMAF at a width of {format.width}; "
            f"any from {max(_UNSTEADY_WIDTHS) + 1} up will do"
        )


class VmafScorer(Scorer):
    """The filter tells its figures only in a file, when it ends."""

    def __init__(self, format: VideoFormat) -> None:
        self._format = replace(format, bit_depth=next_depth(format.bit_depth, _BIT_DEPTHS))
        self._count = 0
        # Only its name is kept, so that a worker that is ended meanwhile leaves nothing behind.
        with scratch_folder() as folder:
            log = folder / "vmaf.csv"
        self._filter = ComparingFilter(
            _FILTER, self._format, _FAMILY, model=_MODEL, log_path=str(log), log_fmt="csv"
        )
        # A job that fails drops its scorer unfinished, and the filter still wants to write.
        self._close = weakref.finalize(self, _closing_log, self._filter, log)

    def add(self, reference: Frame, test: Frame) -> None:
        self._filter.compare([self._picture(test), self._picture(reference)])
        self._count += 1

    def finish(self) -> Scores:
        with temporary_errors():
            figures = [float(row["vmaf"]) for row in csv.DictReader(self._close() or [])]
            if len(figures) != self._count:
                raise OSError(f"libvmaf logged {len(figures)} of {self._count} pictures")
        return Scores(figures, fmean(figures))

    def _picture(self, frame: Frame) -> av.VideoFrame:
        """The model looks at luma alone, so chroma is left unset."""
        bit_depth = self._format.bit_depth
        picture = av.VideoFrame(frame.width, frame.height, pixel_format(_FAMILY, bit_depth))
        samples = np.frombuffer(memoryview(picture.planes[0]), stored_type(bit_depth))
        rows = samples.reshape(frame.height, -1)
        rows[:, : frame.width] = luma_of(frame).at_bit_depth(bit_depth).planes[0]
        return picture


def _closing_log(filter: ComparingFilter, log: Path) -> list[str]:
    """Ends the filter, and returns the whole lines that it has written."""
    with uninterrupted():
        log.parent.mkdir(mode=0o700)
        try:
            filter.close()
            return log.read_text(encoding="ascii").split("\n")[:-1] if log.exists() else []
        finally:
            shutil.rmtree(log.parent, ignore_errors=True)
