"""Luma PSNR against the compensated pictures that the encoder was given."""

from collections.abc import Mapping
from dataclasses import replace

from viewlab.codecs.common.pictures import OutputPicture
from viewlab.metrics.psnr import psnr
from viewlab.results.figures import EncodeResult
from viewlab.studies.common.coding import Meter
from viewlab.video.frame import Frame, luma_of
from viewlab.video.layer_names import TEXTURE, kind_of, view_of
from viewlab.video.sequence import Sequence

COMPENSATED_PSNR = "compensated_psnr_y"


class CompensationMeter(Meter):
    def __init__(self, compensated: Sequence) -> None:
        self._sources = [view.texture.frames() for view in compensated.views]

    def add_decoded(self, picture: OutputPicture, original: Frame) -> Mapping[str, float]:
        if kind_of(picture.layer) != TEXTURE:
            return {}
        source = luma_of(next(self._sources[view_of(picture.layer)]))
        (figure,) = psnr(source.at_bit_depth(picture.frame.bit_depth), luma_of(picture.frame))
        return {COMPENSATED_PSNR: figure}


def with_compensated_psnr(result: EncodeResult) -> EncodeResult:
    """The result with a compensated PSNR, which is the plain one where nothing changed."""

    def filled(quality: dict[str, float], layer: str = TEXTURE) -> dict[str, float]:
        if kind_of(layer) != TEXTURE or COMPENSATED_PSNR in quality:
            return quality
        return quality | {COMPENSATED_PSNR: quality["psnr_y"]}

    return replace(
        result,
        total=replace(result.total, quality=filled(result.total.quality)),
        layers={
            name: replace(layer, quality=filled(layer.quality, name))
            for name, layer in result.layers.items()
        },
        pictures=tuple(
            replace(picture, quality=filled(picture.quality, picture.layer))
            for picture in result.pictures
        ),
    )
