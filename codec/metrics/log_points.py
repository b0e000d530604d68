"""Turns the encodes of HM, HTM, VTM and VVenC logs into the points of one curve."""

from statistics import fmean
from typing import NamedTuple

from viewlab.metrics.encoder_logs import LoggedEncode
from viewlab.metrics.quality_columns import QualitySource, quality_candidates, quality_titles

TEXTURE_LAYERS = "number of texture layers"
LOGGED_RATE = "Bitrate"

_LUMA_PSNR = "Y-PSNR"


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
    figures = ([layer.figure(titles[of]) for of in source.columns] for layer in textures)
    material = {
        "number of pictures": str(textures[0].frames),
        TEXTURE_LAYERS: str(len(textures)),
        "number of other layers": str(len(layers) - len(textures)),
    }
    return LoggedPoint(
        sum(layer.figure(LOGGED_RATE) for layer in layers),
        fmean(map(source.figure, figures)),
        source.title,
        offered,
        material | encode.format,
        encode.input,
        encode.lossless_warnings(),
    )
