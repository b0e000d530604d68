"""Measures the views that are synthesized from a stream's texture and depth."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace

from viewlab.codecs.common.pictures import DecodedPicture, OutputPicture
from viewlab.metrics.built_in import SYNTHESIZED_IV_PSNR
from viewlab.metrics.iv_psnr import iv_psnr
from viewlab.metrics.psnr import psnr
from viewlab.results.figures import SYNTHESIZED_PSNR, EncodeResult, mean_quality
from viewlab.studies.common.coding import Meter
from viewlab.video.frame import Frame, luma_of
from viewlab.video.layer_names import DEPTH, TEXTURE, layers_in, view_of
from viewlab.video.sequence import Sequence
from viewlab.video.synthesis import synthesized_views


class SynthesisMeter(Meter):
    """Luma PSNR and IV-PSNR of views rendered from a stream, against those from uncoded data."""

    def __init__(
        self, sequence: Sequence, layers: Collection[str], *, with_iv_psnr: bool = False
    ) -> None:
        self._sequence, self._with_iv_psnr = sequence, with_iv_psnr
        with_depth = [view_of(layer) for layer in layers_in(DEPTH, layers)]
        views = [view for view in with_depth if sequence.views[view].camera_at(0)]
        self._views = views if len(views) > 1 else []
        self._instants: defaultdict[int, dict[str, tuple[OutputPicture, Frame]]]
        self._instants = defaultdict(dict)
        self._qualities: list[dict[str, float]] = []

    def add_decoded(self, picture: OutputPicture, original: Frame) -> Mapping[str, float]:
        if view_of(picture.layer) in self._views:
            instant = self._instants[picture.index]
            instant[picture.layer] = picture, original
            if len(instant) == 2 * len(self._views):
                self._measure(picture.index)
        return {}

    def complete(self, result: EncodeResult) -> EncodeResult:
        """Adds the figures, if two views or more were coded with depth and cameras."""
        if not self._qualities:
            return result
        quality = result.total.quality | mean_quality(self._qualities)
        return replace(result, total=replace(result.total, quality=quality))

    def _measure(self, index: int) -> None:
        instant = self._instants.pop(index)
        decoded, uncoded = [], []
        for view in self._views:
            texture, source_texture = instant[f"{TEXTURE}{view}"]
            depth, source_depth = instant[f"{DEPTH}{view}"]
            source_camera = self._sequence.views[view].camera_at(index)
            assert source_camera is not None
            # Other encoders' streams may hold no cameras, and outside decoders tell of none.
            sent_camera = depth.camera if isinstance(depth, DecodedPicture) else None
            camera = sent_camera or source_camera
            decoded.append((self._measured_planes(texture.frame), depth.frame, camera))
            uncoded.append((self._measured_planes(source_texture), source_depth, source_camera))
        for pair in zip(synthesized_views(uncoded), synthesized_views(decoded), strict=True):
            further = {SYNTHESIZED_IV_PSNR: iv_psnr(*pair)} if self._with_iv_psnr else {}
            self._qualities.append({SYNTHESIZED_PSNR: psnr(*pair)[0]} | further)

    def _measured_planes(self, texture: Frame) -> Frame:
        return texture if self._with_iv_psnr else luma_of(texture)
