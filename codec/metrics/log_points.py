"""Turns the encodes of HM, HTM, VTM and VVenC logs into the points of one curve."""

import math
from statistics import fmean
from typing import NamedTuple

from viewlab.metrics.encoder_logs import LoggedEncode, Summary
from viewlab.metrics.quality_columns import QualitySource, quality_candidates, quality_titles

TEXTURE_LAYERS = "number of texture layers"
LOGGED_RATE = "Bitrate"

_LUMA_PSNR = "Y-PSNR"
_LOSSLESS_COUNT = "Y-Lossless"


class LoggedPoint(NamedTuple):
    """A point from a log. All points of a curve must agree on the `material` that was coded."""

    kbps: float
    quality: float
    column: str
    columns: list[str]
    material: dict[str, str]
    input: str
    warnings: list[str]


def logged_point(encode: LoggedEncode, wanted: str | None) -> LoggedPoint:
    """The summed rate of its layers, and the mean quality of its texture. Raises ValueError."""
    layers, textures = list(encode.summaries.values()), encode.textures()
    titles = [title for title in textures[0].figures if not title.startswith(("xY-", "xU-", "xV-"))]
    offered = quality_titles(titles)
    if not (found := quality_candidates(titles, wanted or _LUMA_PSNR)):
        raise ValueError(
            f"line {textures[0].line}: the summary has no {wanted or _LUMA_PSNR}; "
            f"choose from {', '.join(offered)} with --quality"
        )
    source = QualitySource.of(titles, [columns[0] for columns in found])
    figures = ([_figure(layer, titles[of]) for of in source.columns] for layer in textures)
    material = {
        "number of pictures": str(textures[0].frames),
        TEXTURE_LAYERS: str(len(textures)),
        "number of other layers": str(len(layers) - len(textures)),
    }
    warnings = []
    if encode.has_lossless_pictures:
        warnings.append("some pictures have no error, and enter the mean PSNR as 999.99 dB")
    if any(of.figures.get(_LOSSLESS_COUNT, "0") != "0" for of in textures):
        warnings.append("some pictures have no error, and are left out of the mean PSNR")
    return LoggedPoint(
        sum(_figure(layer, LOGGED_RATE) for layer in layers),
        fmean(map(source.figure, figures)),
        source.title,
        offered,
        material | encode.format,
        encode.input,
        warnings,
    )


def _figure(summary: Summary, title: str) -> float:
    text = summary.figures.get(title)
    try:
        if math.isfinite(figure := float(text or "")):
            return figure
    except ValueError:
        pass
    raise ValueError(
        f"line {summary.line}: expected a number under {title}, not {text or 'nothing'}"
    )
