"""Other encoders' stored figures. `docs/performance.md` says how they were measured."""

import csv
from dataclasses import dataclass, field
from functools import cache
from importlib import resources

from viewlab.results.figures import LayerResult, combine
from viewlab.video.layer_names import ALL_LAYERS, TEXTURE, layers_in
from viewlab.video.sequence import Sequence, source_clips

SYNTHESIZED = "synthesized"  # in place of a layer: the rate of all, and the rendered views' PSNR

_SOURCE_DIGITS = 12


@dataclass(frozen=True)
class BenchPoint:
    """One encode's rate and quality, and its CPU time."""

    result: LayerResult
    seconds: float
    layers: dict[str, LayerResult] = field(default_factory=dict)


def stored_points(peer: str, clip: Sequence, layer: str = ALL_LAYERS) -> dict[int, BenchPoint]:
    """A peer's stored points by QP. A clip is known by its samples, and not by its name."""
    wanted = peer, clip.content_hash()[:_SOURCE_DIGITS], layer
    return {
        int(row["qp"]): _point(row)
        for row in _rows()
        if (row["peer"], row["source"], row["layer"]) == wanted
    }


def stored_multiview_points(peer: str, clip: Sequence) -> list[BenchPoint]:
    """A peer's stored points by rising QP, each with its texture layers and their total."""
    names = layers_in(TEXTURE, source_clips(clip))
    by_layer = {name: stored_points(peer, clip, name) for name in names}
    points = []
    for qp, base in by_layer[names[0]].items():
        layers = {name: by_layer[name][qp].result for name in names}
        points.append(BenchPoint(combine(list(layers.values())), base.seconds, layers))
    return points


def _point(row: dict[str, str]) -> BenchPoint:
    quality = {key: float(text) for key, text in row.items() if key.startswith("psnr_") and text}
    return BenchPoint(LayerResult(float(row["kbps"]), quality), float(row["cpu_seconds"]))


@cache
def _rows() -> list[dict[str, str]]:
    table = resources.files("viewlab.analysis.bench") / "peers.csv"
    return list(csv.DictReader(table.read_text(encoding="utf-8").splitlines()))
