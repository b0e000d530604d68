"""A column of the BD-rate table: which quality is held against which rate."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from viewlab.metrics.curves import Curve
from viewlab.metrics.ssim import in_decibels
from viewlab.results.figures import EncodeResult, LayerResult
from viewlab.video.layer_names import ALL_LAYERS, TEXTURE, layers_in

_CAPITALS = {"y": "Y", "u": "U", "v": "V", "e2e": "E2E", "ws": "WS"}


@dataclass(frozen=True)
class Measure:
    """One quality figure of a group of layers, against their summed rate.

    `scale` is how its curve takes the figure, so that a higher value is the better one.
    """

    name: str
    metric: str
    group: str = ALL_LAYERS
    scale: Literal["psnr", "decibels", "plain", "negated"] = "psnr"
    _: KW_ONLY
    title: str = ""  # its heading, where the name does not give that
    reference: str = ""  # the pictures that it is measured against, if they are not the original
    region: str = ""  # the part of the picture, which then gets a table of its own
    region_title: str = ""  # what that table is called
    is_shown: bool = True  # a hidden measure is still in bdrate.csv
    is_plotted: bool = True

    @property
    def heading(self) -> str:
        prefix = self.reference or self.region
        words = (self.name.removeprefix(f"{prefix}_") if prefix else self.name).split("_")
        return self.title or " ".join(_CAPITALS.get(word, word) for word in words)

    def lack_in(self, result: EncodeResult) -> str | None:
        """Why this encode has no such figure, if it has none."""
        if not layers_in(self.group, result.layers):
            return f"codes no {self.group}"
        return None if self.metric in self.figures(result).quality else f"has no {self.metric}"

    def judged_layers(self, result: EncodeResult) -> set[str]:
        """The layers whose pictures the quality is measured on."""
        return set(layers_in(TEXTURE if self.group == ALL_LAYERS else self.group, result.layers))

    def figures(self, result: EncodeResult) -> LayerResult:
        return result.layer(self.group)

    def curve(self, encodes: Iterable[EncodeResult]) -> Curve:
        groups = [self.figures(result) for result in encodes]
        qualities = [self._scaled(of.quality[self.metric]) for of in groups]
        return Curve([of.kbps for of in groups], qualities)

    def _scaled(self, figure: float) -> float:
        if self.scale == "decibels":
            return in_decibels(figure)
        return -figure if self.scale == "negated" else figure


LUMA = Measure("y", "psnr_y")
