"""Small experiment files, and results made of chosen figures."""

import csv
from dataclasses import replace

import yaml

from viewlab.lab.comparison.variants import with_comparisons
from viewlab.results.figures import EncodeResult, LayerResult
from viewlab.results.model import Pairing, Point, Results, SequenceInfo
from viewlab.settings.rate_points import RatePoints

QPS = (22, 27, 32, 37)
RATES = (800, 400, 200, 100)
PSNRS = (39, 36, 33, 30)


def write_experiment(folder, **keys):
    """A quick experiment on a tiny scene; `keys` replace its entries."""
    content = {
        "sequences": ["courtyard-small"],
        "frames": 3,
        "settings": {"preset": "fast"},
        "variants": {"anchor": {}, "no-sao": {"tools": {"sao": False}}},
    }
    path = folder / "experiment.yaml"
    path.write_text(yaml.safe_dump(content | keys, sort_keys=False))
    return path


def streams(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.glob("streams/*/*")}


def contents_of_folder(folder):
    """Hidden files count, and so do folders."""
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def read_rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def curve_points(variant, sequence, *, scale=1.0, psnrs=PSNRS, seconds=(1, 1, 1, 1), planes="yuv"):
    """Points whose rates are `scale` times the standard ones."""
    points = []
    for qp, rate, psnr, time in zip(QPS, RATES, psnrs, seconds, strict=False):
        layer = LayerResult(rate * scale, {f"psnr_{plane}": psnr for plane in planes})
        result = EncodeResult(1, 8, layer, {"texture0": layer}, time, 1.0, {"amp": 0.25}, ())
        points.append(Point(variant, sequence, qp, "stream.hevc", result))
    return points


def results_of(points, classes=None, settings=None, kind="qp"):
    shared = {"condition": "all-intra", "preset": "fast", "multiview": {"views": 1}}
    variants = {point.variant: shared | (settings or {}).get(point.variant, {}) for point in points}
    sequences = [
        SequenceInfo(name, (classes or {}).get(name), 64, 64, "25", 8, 1, "0")
        for name in dict.fromkeys(point.sequence for point in points)
    ]
    values = sorted({point.point for point in points})
    anchor, *others = variants
    pairings = {variant: Pairing(variant, anchor) for variant in others}
    results = Results(
        name="test",
        versions={},
        point_kind=kind,
        rate_points=values,
        variants=variants,
        sequences=sequences,
        comparisons={},
        failures=[],
        points=points,
    )
    return with_comparisons(results, pairings, RatePoints(kind, values))


def layered_points(variant, sequence, **scales):
    """Points with the named layers, each at its own multiple of the standard rates."""
    points = []
    for point, psnr in zip(curve_points(variant, sequence), PSNRS, strict=True):
        layers = {
            layer: LayerResult(point.result.kbps * scale, {"psnr_y": psnr})
            for layer, scale in scales.items()
        }
        quality = {"psnr_y": psnr} | ({"synthesized_psnr_y": psnr} if "depth1" in layers else {})
        total = LayerResult(sum(layer.kbps for layer in layers.values()), quality)
        points.append(replace(point, result=replace(point.result, total=total, layers=layers)))
    return points
