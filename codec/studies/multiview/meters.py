"""Measures a stream's kinds of prediction, its derived disparities, and its synthesized views."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from statistics import fmean

import numpy as np
from numpy.typing import NDArray

from viewlab.codecs.common.picture_records import PictureRecord
from viewlab.codecs.common.pictures import DecodedPicture, OutputPicture
from viewlab.metrics.psnr import psnr
from viewlab.results.figures import SYNTHESIZED_PSNR, EncodeResult
from viewlab.studies.common.coding import Meter
from viewlab.studies.multiview.disparity_statistics import DisparityTally, true_disparity
from viewlab.video.clip import Clip
from viewlab.video.frame import Frame, luma_of
from viewlab.video.layer_names import DEPTH, TEXTURE, layers_in, view_of
from viewlab.video.sequence import Sequence
from viewlab.video.synthesis import synthesized_views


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
        if len(result.layers) == 1:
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


class SynthesisMeter(Meter):
    """Luma PSNR of views rendered from a stream alone, against those from uncoded data."""

    def __init__(self, sequence: Sequence, layers: Collection[str]) -> None:
        self._sequence = sequence
        with_depth = [view_of(layer) for layer in layers_in(DEPTH, layers)]
        views = [view for view in with_depth if sequence.views[view].camera_at(0)]
        self._views = views if len(views) > 1 else []
        self._instants: defaultdict[int, dict[str, tuple[DecodedPicture, Frame]]]
        self._instants = defaultdict(dict)
        self._psnrs: list[float] = []

    def add_decoded(self, picture: OutputPicture, original: Frame) -> Mapping[str, float]:
        if view_of(picture.layer) in self._views:
            assert isinstance(picture, DecodedPicture)
            instant = self._instants[picture.index]
            instant[picture.layer] = picture, original
            if len(instant) == 2 * len(self._views):
                self._measure(picture.index)
        return {}

    def complete(self, result: EncodeResult) -> EncodeResult:
        """Adds the figure, if two views or more were coded with depth and cameras."""
        if not self._psnrs:
            return result
        quality = result.total.quality | {SYNTHESIZED_PSNR: fmean(self._psnrs)}
        return replace(result, total=replace(result.total, quality=quality))

    def _measure(self, index: int) -> None:
        instant = self._instants.pop(index)
        decoded, uncoded = [], []
        for view in self._views:
            texture, source_texture = instant[f"{TEXTURE}{view}"]
            depth, source_depth = instant[f"{DEPTH}{view}"]
            source_camera = self._sequence.views[view].camera_at(index)
            assert depth.camera is not None
            assert source_camera is not None
            decoded.append((luma_of(texture.frame), depth.frame, depth.camera))
            uncoded.append((luma_of(source_texture), source_depth, source_camera))
        pairs = zip(synthesized_views(uncoded), synthesized_views(decoded), strict=True)
        self._psnrs += [psnr(reference, test)[0] for reference, test in pairs]
