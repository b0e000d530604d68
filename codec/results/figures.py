"""The figures of one bitstream, by picture, by layer and in total."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from statistics import fmean

from viewlab.metrics.psnr import LOSSLESS_PSNR
from viewlab.results.jpeg_text import JpegText
from viewlab.results.picture_detail import PictureDetail
from viewlab.video.layer_names import ALL_LAYERS, TEXTURE, kind_of, layers_in

SYNTHESIZED_PSNR = "synthesized_psnr_y"  # in the quality of a whole stream


@dataclass(frozen=True)
class PictureResult:
    """One decoded picture. `index` is its place in display order, `md5` its samples' digest.

    In a stream of several layers, `prediction` has the shares of its luma that are `intra`,
    `temporal`, `inter_view`, and `averaged` from both of those. Type, QP and bits are known only
    where viewlab decodes the stream.
    """

    layer: str
    index: int
    slice_type: str | None
    qp: int | None
    bits: int | None
    quality: dict[str, float]
    md5: str
    prediction: dict[str, float] = field(default_factory=dict)
    slice_data_bits: int | None = None  # those of `bits` that are in no header


@dataclass(frozen=True)
class LayerResult:
    """The rate of some pictures, and each quality figure's mean over them."""

    kbps: float
    quality: dict[str, float]


@dataclass(frozen=True)
class SourceUse:
    """A share of the luma samples, and their mean absolute error in samples if depth is known."""

    share: float
    error: float | None


@dataclass(frozen=True)
class DisparityStatistics:
    """The error over all of the dependent views, and the sources that supplied any vector."""

    error: float | None
    sources: dict[str, SourceUse]


@dataclass(frozen=True)
class ModeMap:
    """The modes of one picture of hybrid 3DTV."""

    index: int
    jpeg: JpegText


@dataclass(frozen=True)
class EncodeResult:
    """What an encode cost and what the decoder rebuilt from it. Times are CPU seconds, or 0.

    `total` has the rate of all layers and the quality of the texture. 360-degree video has a
    `coding_format`, and as ERP or padded ERP the figures of its `boundary` columns. In hybrid 3DTV
    the layers are the three streams, and `total` has the quality of the enhanced right view.
    """

    frames: int
    bit_depth: int
    total: LayerResult
    layers: dict[str, LayerResult]
    encode_seconds: float
    decode_seconds: float
    tool_usage: dict[str, float]
    pictures: tuple[PictureResult, ...]
    disparity: DisparityStatistics | None = None
    coding_format: str | None = None
    boundary: LayerResult | None = None
    mode_maps: tuple[ModeMap, ...] = ()
    detail: PictureDetail | None = None
    lacks_start_codes: bool = False  # in its rates, which then come from an old encoder's log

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
        """One layer's figures, or those of `texture`, `depth` or `all`."""
        if name == ALL_LAYERS:
            return self.total
        if members := layers_in(name, self.layers):
            return combine([self.layers[member] for member in members])
        raise KeyError(name)


def figure_names(result: EncodeResult) -> dict[str, set[str]]:
    """By layer and region, the figures that it has. All points of a curve must agree in them."""
    regions = {name: of for name, of in vars(result).items() if isinstance(of, LayerResult)}
    parts = result.layers | regions
    return {name: set(part.quality) for name, part in parts.items()}


def psnr_by_name(by_plane: Iterable[float]) -> dict[str, float]:
    return dict(zip(("psnr_y", "psnr_u", "psnr_v"), by_plane, strict=False))


def prefixed_psnrs(by_prefix: Mapping[str, Iterable[float]]) -> dict[str, float]:
    """The figures of several kinds of PSNR, each given by plane, under names like `ws_psnr_y`."""
    return {
        prefix + name: value
        for prefix, by_plane in by_prefix.items()
        for name, value in psnr_by_name(by_plane).items()
    }


def mean_quality(qualities: Sequence[dict[str, float]]) -> dict[str, float]:
    names = dict.fromkeys(name for quality in qualities for name in quality)
    return {
        name: fmean(quality[name] for quality in qualities if name in quality) for name in names
    }


def lossless_warning(qualities: Sequence[dict[str, float]]) -> str | None:
    """A warning if some pictures have no error, which raises a mean PSNR unnoticed."""
    for name in dict.fromkeys(name for quality in qualities for name in quality):
        count = sum(quality.get(name) == LOSSLESS_PSNR for quality in qualities)
        if 0 < count < len(qualities):
            return (
                f"{count} of {len(qualities)} pictures have no error, "
                f"and enter the mean {name} as {LOSSLESS_PSNR} dB"
            )
    return None


def combine(layers: Sequence[LayerResult]) -> LayerResult:
    """The layers' summed rate and mean quality."""
    qualities = [layer.quality for layer in layers]
    return LayerResult(sum(layer.kbps for layer in layers), mean_quality(qualities))


def summarize(pictures: Sequence[PictureResult], duration: Fraction) -> LayerResult:
    """The rate of pictures that last `duration` seconds, and the mean quality of their texture."""
    textures = [picture for picture in pictures if kind_of(picture.layer) == TEXTURE]
    return LayerResult(_kbps(pictures, duration), _quality(textures))


def summarize_layers(
    pictures: Sequence[PictureResult], duration: Fraction
) -> dict[str, LayerResult]:
    by_layer: dict[str, list[PictureResult]] = {}
    for picture in pictures:
        by_layer.setdefault(picture.layer, []).append(picture)
    return {
        layer: LayerResult(_kbps(own, duration), _quality(own)) for layer, own in by_layer.items()
    }


def _kbps(pictures: Iterable[PictureResult], duration: Fraction) -> float:
    return float(sum(picture.bits or 0 for picture in pictures) / duration / 1000)


def _quality(pictures: Iterable[PictureResult]) -> dict[str, float]:
    return mean_quality([picture.quality for picture in pictures])


def describe_quality(quality: dict[str, float]) -> str:
    return ", ".join(
        f"{name.replace('_', ' ').upper()} {_figure(name, value)}"
        for name, value in quality.items()
    )


def _figure(name: str, value: float) -> str:
    is_decibels = "psnr_" in name or name.endswith("iv_psnr")
    return f"{value:.3f} dB" if is_decibels else f"{value:.6g}"
