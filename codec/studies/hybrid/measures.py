"""Quality, mode shares and flicker of the received right view."""

from collections import Counter, deque
from dataclasses import dataclass
from statistics import fmean

import numpy as np
from numpy.typing import NDArray

from viewlab.kernels.studies.hybrid import CELL_SIDE, MODE_NAMES
from viewlab.metrics.psnr import psnr
from viewlab.studies.hybrid.cleanup import Modes, flips
from viewlab.studies.hybrid.receiver import ReceivedPicture
from viewlab.video.frame import Frame


@dataclass(frozen=True)
class HybridQuality:
    """The right view's quality against its original; `upscaled_` is plain enlarging.

    `flicker` is the share of samples whose resolved mode goes A-B-A. `temporal_error` is the mean
    absolute change of the luma error from one picture to the next. `mode_shares` has the resolved
    modes, which sum to 1, and `pdc`, the share that was signalled so.
    """

    psnr_y: float
    psnr_u: float
    psnr_v: float
    upscaled_psnr_y: float
    left_psnr_y: float
    flicker: float
    temporal_error: float
    upscaled_temporal_error: float
    mode_shares: dict[str, float]


class _TemporalError:
    def __init__(self) -> None:
        self._last: NDArray[np.int16] | None = None
        self._changes: list[float] = []

    def add(self, original: Frame, test: Frame) -> None:
        error = np.subtract(test.planes[0], original.planes[0], dtype=np.int16)
        if self._last is not None:
            self._changes.append(int(np.abs(error - self._last).sum(dtype=np.int64)) / error.size)
        self._last = error

    def mean(self) -> float:
        return fmean(self._changes or [0])


class HybridMeter:
    def __init__(self, width: int, height: int) -> None:
        rows, columns = (np.diff([*range(0, side, CELL_SIDE), side]) for side in (height, width))
        self._cell_shares = np.outer(rows, columns) / (width * height)
        self._psnrs: list[tuple[float, ...]] = []
        self._error, self._upscaled_error = _TemporalError(), _TemporalError()
        self._recent: deque[Modes] = deque(maxlen=3)
        self._flickers: list[float] = []
        self._shares: Counter[str] = Counter()

    def add(self, picture: ReceivedPicture, left: Frame, right: Frame) -> None:
        """Measures a received picture against the originals `left` and `right`."""
        assert picture.field is not None
        others = psnr(right, picture.enlarged)[0], psnr(left, picture.left)[0]
        self._psnrs.append((*psnr(right, picture.frame), *others))
        self._error.add(right, picture.frame)
        self._upscaled_error.add(right, picture.enlarged)
        modes = picture.field["mode"]
        self._recent.append(modes)
        if len(self._recent) == 3:
            self._flickers.append(self._share(flips(*self._recent)))
        places = {name: modes == mode for mode, name in enumerate(MODE_NAMES)}
        places["pdc"] = picture.field["is_pdc"] != 0
        self._shares.update({name: self._share(cells) for name, cells in places.items()})

    def quality(self) -> HybridQuality:
        y, u, v, upscaled, left = map(fmean, zip(*self._psnrs, strict=True))
        return HybridQuality(
            psnr_y=y,
            psnr_u=u,
            psnr_v=v,
            upscaled_psnr_y=upscaled,
            left_psnr_y=left,
            flicker=fmean(self._flickers or [0]),
            temporal_error=self._error.mean(),
            upscaled_temporal_error=self._upscaled_error.mean(),
            mode_shares={name: total / len(self._psnrs) for name, total in self._shares.items()},
        )

    def _share(self, cells: NDArray[np.bool_]) -> float:
        return float(self._cell_shares[cells].sum())
