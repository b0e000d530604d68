"""The columns of the table: which quality is held against which rate."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from viewlab.experiment.layer_names import ALL_LAYERS, DEPTH, TEXTURE, layers_in, view_of
from viewlab.experiment.measurement import SYNTHESIZED_PSNR, EncodeResult
from viewlab.experiment.results import Point
from viewlab.metrics.curves import Curve


@dataclass(frozen=True)
class Measure:
    """One quality figure of a group of layers, against their summed rate."""

    name: str
    metric: str
    group: str = ALL_LAYERS

    def lack_in(self, result: EncodeResult) -> str | None:
        """Why this encode has no such figure, if it has none."""
        if not layers_in(self.group, result.layers):
            return f"codes no {self.group}"
        if self.metric in result.layer(self.group).quality:
            return None
        if self.metric == SYNTHESIZED_PSNR:
            return "codes no two views with depth and cameras"
        return f"has no {self.metric}"

    def judged_layers(self, result: EncodeResult) -> set[str]:
        """The layers whose pictures the quality is measured on."""
        on_texture = self.group == ALL_LAYERS and self.metric != SYNTHESIZED_PSNR
        return set(layers_in(TEXTURE if on_texture else self.group, result.layers))

    def curve(self, encodes: Iterable[EncodeResult]) -> Curve:
        groups = [result.layer(self.group) for result in encodes]
        return Curve([of.kbps for of in groups], [of.quality[self.metric] for of in groups])


_PLANES = (Measure("y", "psnr_y"), Measure("u", "psnr_u"), Measure("v", "psnr_v"))
_ACROSS_VIEWS = (
    Measure("texture", "psnr_y", TEXTURE),
    Measure("depth", "psnr_y", DEPTH),
    Measure("total", "psnr_y"),
    Measure("synthesized", SYNTHESIZED_PSNR),
)


def select_measures(
    variants: Mapping[str, Mapping[str, Any]], points: Sequence[Point]
) -> tuple[Measure, ...]:
    """The three planes for one view, or JCT-3V's columns. `variants` holds resolved settings."""
    layers = {layer for point in points for layer in point.result.layers}
    if len(layers) < 2 and all(of["multiview"]["views"] == 1 for of in variants.values()):
        return _PLANES
    views = sorted(layers_in(TEXTURE, layers), key=view_of)
    return (*(Measure(layer, "psnr_y", layer) for layer in views), *_ACROSS_VIEWS)
