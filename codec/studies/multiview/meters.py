"""Measures a stream's kinds of prediction and its derived disparities."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from viewlab.codecs.common.picture_records import PictureRecord
from viewlab.results.figures import EncodeResult
from viewlab.studies.common.coding import Meter
from viewlab.studies.multiview.disparity_statistics import DisparityTally, true_disparity
from viewlab.video.clip import Clip
from viewlab.video.frame import Frame
from viewlab.video.layer_names import view_of
from viewlab.video.sequence import Sequence


class PredictionMeter(Meter):
    """The shares of each picture's luma by what they are predicted from."""

    def __init__(self) -> None:
        self._shares: dict[tuple[str, int], dict[str, float]] = {}

    def add_coded(self, record: PictureRecord) -> None:
        total = sum(record.predicted_samples.values())
        self._shares[record.layer, record.index] = {
            kind: count / total for kind, count in record.predicted_samples.items()
        }

    def complete(self, result: EncodeResult) -> EncodeResult:
        if len(result.layers) == 1 or not self._shares:  # an outside encoder tells of none
            return result
        shares = self._shares
        pictures = (replace(of, prediction=shares[of.layer, of.index]) for of in result.pictures)
        return replace(result, pictures=tuple(pictures))

    def recall(self, result: EncodeResult, earlier: EncodeResult) -> EncodeResult:
        self._shares = {(of.layer, of.index): of.prediction for of in earlier.pictures}
        return self.complete(result)


class DisparityMeter(Meter):
    """Holds the encoder's derived disparities against the source's depth, coded or not."""

    def __init__(self, sequence: Sequence) -> None:
        self._views = sequence.views
        self._depths = [_AnyOrder(view.depth) if view.depth else None for view in sequence.views]
        self._tally = DisparityTally()

    def add_coded(self, record: PictureRecord) -> None:
        if record.disparities is not None:
            truth = self._truth(view_of(record.layer), record.index)
            self._tally.add(record.disparities, (record.height, record.width), truth)

    def complete(self, result: EncodeResult) -> EncodeResult:
        return replace(result, disparity=self._tally.statistics())

    def recall(self, result: EncodeResult, earlier: EncodeResult) -> EncodeResult:
        return replace(result, disparity=earlier.disparity)

    def _truth(self, view: int, index: int) -> NDArray[np.int64] | None:
        depth = self._depths[view]
        camera, base = self._views[view].camera_at(index), self._views[0].camera_at(index)
        if depth is None or camera is None or base is None:
            return None
        return true_disparity(depth.take(index), camera, base)


class _AnyOrder:
    """Reads a clip once, and holds each frame until it is taken."""

    def __init__(self, clip: Clip) -> None:
        self._clip = clip
        self._frames: Iterator[tuple[int, Frame]] | None = None
        self._waiting: dict[int, Frame] = {}

    def take(self, index: int) -> Frame:
        self._frames = self._frames or enumerate(self._clip.frames())
        while index not in self._waiting:
            self._waiting.update([next(self._frames)])
        return self._waiting.pop(index)
