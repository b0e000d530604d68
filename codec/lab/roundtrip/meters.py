"""Figures that are gathered beside PSNR, as the pictures of a round trip pass by."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from statistics import fmean

import numpy as np
from numpy.typing import NDArray

from viewlab.codecs.common.picture_records import PictureRecord
from viewlab.codecs.hevc.decoder.output import DecodedPicture
from viewlab.metrics.psnr import psnr
from viewlab.results.figures import COMPENSATED_PSNR, SYNTHESIZED_PSNR, PictureResult
from viewlab.studies.multiview.disparity_statistics import (
    DisparityStatistics,
    DisparityTally,
    true_disparity,
)
from viewlab.video.clip import Clip
from viewlab.video.frame import Frame
from viewlab.video.layer_names import DEPTH, TEXTURE, kind_of, layers_in, view_of
from viewlab.video.sequence import Sequence
from viewlab.video.synthesis import synthesized_views


class ToolMeter:
    """Each tool's share of the luma samples of the layers that it acts on."""

    def __init__(self) -> None:
        self._used: Counter[str] = Counter()
        self._offered: Counter[str] = Counter()

    def add(self, picture: PictureRecord) -> None:
        self._used.update(picture.tool_samples)
        self._offered.update(dict.fromkeys(picture.tool_samples, picture.width * picture.height))

    def usage(self) -> dict[str, float]:
        return {tool: self._used[tool] / samples for tool, samples in self._offered.items()}


class PredictionMeter:
    """The shares of each picture's luma by what they are predicted from."""

    def __init__(self) -> None:
        self._shares: dict[tuple[str, int], dict[str, float]] = {}

    def add(self, picture: PictureRecord) -> None:
        total = sum(picture.predicted_samples.values())
        self._shares[picture.layer, picture.index] = {
            kind: count / total for kind, count in picture.predicted_samples.items()
        }

    def complete(self, picture: PictureResult) -> PictureResult:
        return replace(picture, prediction=self._shares[picture.layer, picture.index])


class CompensationMeter:
    """Luma PSNR against the compensated pictures that the encoder was given."""

    def __init__(self, compensated: Sequence) -> None:
        self._sources = [view.texture.frames() for view in compensated.views]
        self._psnrs: dict[tuple[str, int], float] = {}

    def add(self, picture: DecodedPicture, _original: Frame) -> None:
        if kind_of(picture.layer) == TEXTURE:
            source = _luma(next(self._sources[view_of(picture.layer)]))
            (self._psnrs[picture.layer, picture.index],) = psnr(
                source.at_bit_depth(picture.frame.bit_depth), _luma(picture.frame)
            )

    def complete(self, picture: PictureResult) -> PictureResult:
        if (found := self._psnrs.get((picture.layer, picture.index))) is None:
            return picture
        return replace(picture, quality=picture.quality | {COMPENSATED_PSNR: found})


class DisparityMeter:
    """Holds the encoder's derived disparities against the source's depth, coded or not."""

    def __init__(self, sequence: Sequence) -> None:
        self._views = sequence.views
        self._depths = [_AnyOrder(view.depth) if view.depth else None for view in sequence.views]
        self._tally = DisparityTally()

    def add(self, picture: PictureRecord) -> None:
        if picture.disparities is not None:
            truth = self._truth(view_of(picture.layer), picture.index)
            self._tally.add(picture.disparities, (picture.height, picture.width), truth)

    def statistics(self) -> DisparityStatistics | None:
        return self._tally.statistics()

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


class SynthesisMeter:
    """Luma PSNR of views rendered from a stream alone, against those from uncoded data."""

    def __init__(self, sequence: Sequence, layers: Collection[str]) -> None:
        self._sequence = sequence
        with_depth = [view_of(layer) for layer in layers_in(DEPTH, layers)]
        views = [view for view in with_depth if sequence.views[view].camera_at(0)]
        self._views = views if len(views) > 1 else []
        self._instants: defaultdict[int, dict[str, tuple[DecodedPicture, Frame]]]
        self._instants = defaultdict(dict)
        self._psnrs: list[float] = []

    def add(self, picture: DecodedPicture, source: Frame) -> None:
        if view_of(picture.layer) not in self._views:
            return
        instant = self._instants[picture.index]
        instant[picture.layer] = picture, source
        if len(instant) == 2 * len(self._views):
            self._measure(picture.index)

    def quality(self) -> dict[str, float]:
        """Empty unless two views or more were coded with depth and cameras."""
        return {SYNTHESIZED_PSNR: fmean(self._psnrs)} if self._psnrs else {}

    def _measure(self, index: int) -> None:
        instant = self._instants.pop(index)
        decoded, uncoded = [], []
        for view in self._views:
            texture, source_texture = instant[f"{TEXTURE}{view}"]
            depth, source_depth = instant[f"{DEPTH}{view}"]
            source_camera = self._sequence.views[view].camera_at(index)
            assert depth.camera is not None
            assert source_camera is not None
            decoded.append((_luma(texture.frame), depth.frame, depth.camera))
            uncoded.append((_luma(source_texture), source_depth, source_camera))
        pairs = zip(synthesized_views(uncoded), synthesized_views(decoded), strict=True)
        self._psnrs += [psnr(reference, test)[0] for reference, test in pairs]


def _luma(frame: Frame) -> Frame:
    return Frame(frame.planes[:1], frame.bit_depth)
