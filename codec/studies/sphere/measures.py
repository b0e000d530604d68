"""JVET's measures of 360-degree video, and the doubts about comparing two coding formats."""

import re
from collections.abc import Iterable, Iterator

from viewlab.results.figures import EncodeResult, LayerResult
from viewlab.results.measures import Measure
from viewlab.studies.common.evaluation import CurvePair

BOUNDARY, VIEWPORT = "boundary", "viewport"

# JVET's panorama and cubemap differ by a thousandth.
_EQUAL_SAMPLES = 0.02
_UNMOVED_PROJECTIONS = ("erp", "perp")
_MEANINGS = {
    "e2e_ws_": "end-to-end WS-PSNR",
    "codec_ws_": "WS-PSNR in the coding format",
    "psnr_": "PSNR in the coding format",
    VIEWPORT: "the PSNR of viewports",
}
_VIEWPORT_PSNR = re.compile(r"(viewport(\d*))_psnr_([yuv])")


class _OfBoundary(Measure):
    def lack_in(self, result: EncodeResult) -> str | None:
        if result.boundary:
            return super().lack_in(result)
        if (result.coding_format or "").partition(" ")[0] in _UNMOVED_PROJECTIONS:
            return "has no bits by CTU, which only viewlab's decoders count"
        return "is neither ERP nor padded ERP"

    def figures(self, result: EncodeResult) -> LayerResult:
        return result.boundary or result.total


# Only luma is plotted: with its chroma, a sequence would have 18 plots.
SPHERE_MEASURES = [
    kind(
        f"{prefix}{metric}{plane}",
        f"{metric}psnr_{plane}",
        region=region,
        region_title=f"{BOUNDARY} columns",
        is_plotted=plane == "y",
    )
    for kind, region, prefix in ((Measure, "", ""), (_OfBoundary, BOUNDARY, f"{BOUNDARY}_"))
    for metric in ("e2e_ws_", "codec_ws_", "")
    for plane in "yuv"
]


def viewport_measures(results: Iterable[EncodeResult]) -> list[Measure]:
    """The mean over the viewports and each one, as far as any of the encodes has them."""
    metrics = dict.fromkeys(name for result in results for name in result.total.quality)
    return [
        Measure(
            f"{match[1]}_{match[3]}",
            match[0],
            title=f"Path {match[2]} {match[3].upper()}" if match[2] else match[3].upper(),
            region=VIEWPORT,
            region_title="viewports",
            is_plotted=not match[2] and match[3] == "y",
        )
        for match in map(_VIEWPORT_PSNR.fullmatch, metrics)
        if match
    ]


def meanings(measures: Iterable[Measure]) -> dict[str, str]:
    """For captions, what each of this study's measures is."""
    return {
        measure.name: meaning + " in the boundary columns" * (measure.region == BOUNDARY)
        for measure in measures
        if measure in SPHERE_MEASURES or measure.region == VIEWPORT
        for start, meaning in _MEANINGS.items()
        if measure.metric.startswith(start)
    }


def boundary_figures(result: EncodeResult) -> dict[str, float]:
    """The boundary's rate and quality, under names that set them apart from the picture's."""
    figures = {"kbps": result.boundary.kbps, **result.boundary.quality} if result.boundary else {}
    return {f"{BOUNDARY}_{name}": value for name, value in figures.items()}


def coding_format_notes(curves: CurvePair) -> Iterator[str]:
    """Notes on unlike coding formats: resampling costs quality, and fewer samples save bits."""
    formats = {name: encodes[0].coding_format or "" for name, encodes in curves.by_variant.items()}
    parsed = {name: re.fullmatch(r"(\w+) (\d+)x(\d+)", text) for name, text in formats.items()}
    if len(set(formats.values())) == 1 or None in parsed.values():
        return
    sequence, counts, resampled, descriptions = curves.sequence, [], [], []
    for name, match in parsed.items():
        assert match
        size = int(match[2]), int(match[3])
        is_source = match[1] in _UNMOVED_PROJECTIONS and size == (sequence.width, sequence.height)
        counts.append(size[0] * size[1])
        resampled.append(not is_source)
        how = "not resampled" if is_source else "resampled"
        descriptions.append(f"{name} codes {counts[-1]} samples ({match[0]}, {how})")
    facts = f"the coding formats differ: {' and '.join(descriptions)}"
    if len(set(resampled)) > 1 or max(counts) > (1 + _EQUAL_SAMPLES) * min(counts):
        yield f"{facts}, so this does not compare the projections alone"
    elif not curves.measure.name.startswith(("e2e_", VIEWPORT)):
        yield f"{facts}, so only whole pictures end to end compare fairly"
