"""How often each source supplied a block's disparity vector, and how far it was from the truth."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from viewlab.results.figures import DisparityStatistics, SourceUse
from viewlab.video.cameras import LINE_SHIFT, QUARTERS, disparity_line
from viewlab.video.frame import Frame
from viewlab.video.view import Camera

# In the order of the codes in `PictureEncoder.disparities`.
SOURCES = ("none", "left", "above", "temporal1", "temporal2", "ddv", "global", "depth", "skipped")

_BLOCK_SIZE = 8


def true_disparity(depth: Frame, camera: Camera, base: Camera) -> NDArray[np.int64]:
    """For each sample of a view, how many quarter samples to the right it lies in the base view."""
    scale, offset = disparity_line(camera, base, depth.bit_depth)
    return (scale * depth.planes[0].astype(np.int64) + offset) >> LINE_SHIFT


class DisparityTally:
    """Adds up the derived vectors of any number of pictures, luma sample by luma sample."""

    def __init__(self) -> None:
        self._samples = np.zeros(len(SOURCES))
        self._judged_samples = np.zeros(len(SOURCES))
        self._errors = np.zeros(len(SOURCES))

    def add(
        self, blocks: NDArray[np.int16], shape: tuple[int, int], truth: NDArray[np.int64] | None
    ) -> None:
        """Adds a picture. `blocks` has each 8x8 block's x, y and source, and may exceed `shape`."""
        block_of_sample = np.ix_(*(np.arange(side) // _BLOCK_SIZE for side in shape))
        sources = blocks[..., 2][block_of_sample].ravel()
        samples = np.bincount(sources, minlength=len(SOURCES))
        self._samples += samples
        if truth is not None:
            errors = np.abs(blocks[..., 0][block_of_sample] - truth).ravel()
            self._judged_samples += samples
            self._errors += np.bincount(sources, errors, len(SOURCES)) / QUARTERS

    def statistics(self) -> DisparityStatistics | None:
        """The statistics of the added pictures, or None if there was none."""
        if not self._samples.any():
            return None
        shares = self._samples / self._samples.sum()
        by_source = zip(SOURCES, shares, self._errors, self._judged_samples, strict=True)
        return DisparityStatistics(
            _ratio(self._errors.sum(), self._judged_samples.sum()),
            {
                source: SourceUse(float(share), _ratio(errors, judged))
                for source, share, errors, judged in by_source
                if share
            },
        )


def pool(encodes: Sequence[DisparityStatistics]) -> DisparityStatistics:
    """The statistics of several encodes of one sequence, taken together."""
    sources = {}
    for source in SOURCES:
        if uses := [encode.sources[source] for encode in encodes if source in encode.sources]:
            share = sum(use.share for use in uses) / len(encodes)
            sources[source] = SourceUse(share, _mean_error(uses))
    wholes = [SourceUse(1, encode.error) for encode in encodes]
    return DisparityStatistics(_mean_error(wholes), sources)


def _mean_error(uses: Sequence[SourceUse]) -> float | None:
    judged = [(use.share, use.error) for use in uses if use.error is not None]
    return _ratio(sum(share * error for share, error in judged), sum(share for share, _ in judged))


def _ratio(total: float, count: float) -> float | None:
    return float(total / count) if count else None
