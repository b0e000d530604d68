"""The figures of one bitstream, by picture, by layer and in total."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from statistics import fmean

BASE_LAYER = "texture0"
ALL_LAYERS = "all"


@dataclass(frozen=True)
class PictureResult:
    """One decoded picture. `index` is its place in display order, `md5` its samples' digest."""

    layer: str
    index: int
    slice_type: str
    qp: int
    bits: int
    quality: dict[str, float]
    md5: str


@dataclass(frozen=True)
class LayerResult:
    """The rate of some pictures, and each quality figure's mean over them."""

    kbps: float
    quality: dict[str, float]


@dataclass(frozen=True)
class EncodeResult:
    """What an encode cost and what the decoder rebuilt from it. Times are CPU seconds."""

    frames: int
    bit_depth: int
    total: LayerResult
    layers: dict[str, LayerResult]
    encode_seconds: float
    decode_seconds: float
    tool_usage: dict[str, float]
    pictures: tuple[PictureResult, ...]

    @property
    def kbps(self) -> float:
        return self.total.kbps

    @property
    def psnr_y(self) -> float:
        return self.total.quality["psnr_y"]

    @property
    def psnr_u(self) -> float | None:
        return self.total.quality.get("psnr_u")

    @property
    def psnr_v(self) -> float | None:
        return self.total.quality.get("psnr_v")

    def layer(self, name: str) -> LayerResult:
        """One layer's figures, or the total for the name `all`."""
        return self.total if name == ALL_LAYERS else self.layers[name]


def psnr_by_name(by_plane: Iterable[float]) -> dict[str, float]:
    return dict(zip(("psnr_y", "psnr_u", "psnr_v"), by_plane, strict=False))


def mean_quality(qualities: Sequence[dict[str, float]]) -> dict[str, float]:
    names = dict.fromkeys(name for quality in qualities for name in quality)
    return {
        name: fmean(quality[name] for quality in qualities if name in quality) for name in names
    }


def summarize(pictures: Sequence[PictureResult], duration: Fraction) -> LayerResult:
    """Rate and mean quality of pictures that last `duration` seconds."""
    bits = sum(picture.bits for picture in pictures)
    quality = mean_quality([picture.quality for picture in pictures])
    return LayerResult(float(bits / duration / 1000), quality)


def summarize_layers(
    pictures: Sequence[PictureResult], duration: Fraction
) -> dict[str, LayerResult]:
    return {
        layer: summarize([picture for picture in pictures if picture.layer == layer], duration)
        for layer in dict.fromkeys(picture.layer for picture in pictures)
    }
