"""The columns of the table: which quality is held against which rate."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from viewlab.metrics.curves import Curve
from viewlab.metrics.ssim import SIMILARITIES, in_decibels
from viewlab.results.figures import (
    BOUNDARY,
    COMPENSATED_PSNR,
    SYNTHESIZED_PSNR,
    EncodeResult,
    LayerResult,
)
from viewlab.results.model import Point
from viewlab.results.variant_traits import (
    FurtherMetric,
    Variants,
    asks_for_sphere,
    is_hybrid,
    may_code_depth,
    studies_intensity,
    traits_of,
)
from viewlab.video.layer_names import ALL_LAYERS, DEPTH, SIDE, TEXTURE, layers_in, view_of

COMPENSATED_PREFIX = "compensated_"


@dataclass(frozen=True)
class Measure:
    """One quality figure of a group of layers, against their summed rate.

    `scale` is how its curve takes the figure, so that a higher value is the better one.
    """

    name: str
    metric: str
    group: str = ALL_LAYERS
    scale: Literal["psnr", "decibels", "plain", "negated"] = "psnr"

    @property
    def is_of_boundary(self) -> bool:
        return self.name.startswith(BOUNDARY)

    @property
    def depends_on_coding_format(self) -> bool:
        return not self.name.startswith("e2e_")

    def lack_in(self, result: EncodeResult) -> str | None:
        """Why this encode has no such figure, if it has none."""
        if not layers_in(self.group, result.layers):
            return f"codes no {self.group}"
        if self.is_of_boundary and result.boundary is None:
            return "is neither ERP nor padded ERP"
        if self.metric in self._figures(result).quality:
            return None
        if self.metric == SYNTHESIZED_PSNR:
            return "codes no two views with depth and cameras"
        return f"has no {self.metric}"

    def judged_layers(self, result: EncodeResult) -> set[str]:
        """The layers whose pictures the quality is measured on."""
        on_texture = self.group == ALL_LAYERS and self.metric != SYNTHESIZED_PSNR
        return set(layers_in(TEXTURE if on_texture else self.group, result.layers))

    def curve(self, encodes: Iterable[EncodeResult]) -> Curve:
        groups = [self._figures(result) for result in encodes]
        qualities = [self._scaled(of.quality[self.metric]) for of in groups]
        return Curve([of.kbps for of in groups], qualities)

    def _scaled(self, figure: float) -> float:
        if self.scale == "decibels":
            return in_decibels(figure)
        return -figure if self.scale == "negated" else figure

    def _figures(self, result: EncodeResult) -> LayerResult:
        if self.is_of_boundary and result.boundary:
            return result.boundary
        return result.layer(self.group)


_LUMA = Measure("y", "psnr_y")
_PLANES = (_LUMA, Measure("u", "psnr_u"), Measure("v", "psnr_v"))
_ON_SPHERE = tuple(
    Measure(f"{region}{kind}{plane}", f"{kind}psnr_{plane}")
    for region in ("", BOUNDARY)
    for kind in ("e2e_ws_", "codec_ws_", "")
    for plane in "yuv"
)
_ACROSS_VIEWS = (
    Measure("texture", "psnr_y", TEXTURE),
    Measure("depth", "psnr_y", DEPTH),
    Measure("total", "psnr_y"),
    Measure("synthesized", SYNTHESIZED_PSNR),
)


def select_measures(variants: Variants, points: Sequence[Point]) -> tuple[Measure, ...]:
    """The condition's columns, then one for each metric that any variant asks for."""
    metrics = {of.name: of for own in traits_of(variants).values() for of in own.metrics}
    return (*_psnr_measures(variants, points), *map(_further_measure, metrics.values()))


def _further_measure(metric: FurtherMetric) -> Measure:
    if (name := metric.name) in SIMILARITIES:
        return Measure(f"{name}_db", name, scale="decibels")
    return Measure(name, name, scale="negated" if metric.lower_is_better else "plain")


def _psnr_measures(variants: Variants, points: Sequence[Point]) -> tuple[Measure, ...]:
    """The columns of hybrid 3DTV, JVET, intensity compensation or JCT-3V, or the three planes."""
    if is_hybrid(variants):
        return (Measure("y", "psnr_y", SIDE),)
    if asks_for_sphere(variants):
        return _ON_SPHERE
    layers = {layer for point in points for layer in point.result.layers}
    textures = sorted(layers_in(TEXTURE, layers), key=view_of)
    views = [Measure(layer, "psnr_y", layer) for layer in textures]
    if studies_intensity(variants):
        return (
            _LUMA,
            Measure(f"{COMPENSATED_PREFIX}y", COMPENSATED_PSNR),
            *views,
            *(
                Measure(COMPENSATED_PREFIX + layer, COMPENSATED_PSNR, layer)
                for layer in textures[1:]
            ),
            *(_ACROSS_VIEWS if may_code_depth(variants) else ()),
        )
    if len(layers) < 2 and all(of.multiview.views == 1 for of in traits_of(variants).values()):
        return _PLANES
    return (*(() if may_code_depth(variants) else (_LUMA,)), *views, *_ACROSS_VIEWS)


def redundant_measures(variants: Variants) -> set[str]:
    """Without depth, JCT-3V's measures across views either repeat `y` or are empty."""
    return set() if may_code_depth(variants) else {measure.name for measure in _ACROSS_VIEWS}
