"""`viewlab bdrate`."""

import json
import sys
from dataclasses import asdict
from typing import Annotated, Literal

from typer import Argument, Option

import viewlab
from viewlab.cli import options
from viewlab.support.errors import first_few

_MAX_LISTED = 6


def bdrate(
    anchor: Annotated[
        str,
        Argument(metavar="ANCHOR", help="A CSV file of rates and qualities, or encoder logs."),
    ],
    test: Annotated[str, Argument(metavar="TEST", help="The same, for the test.")],
    method: Annotated[
        Literal["pchip", "cubic", "akima"], Option(help="The interpolation.")
    ] = "pchip",
    quality: Annotated[
        str | None,
        Option(metavar="COLUMN", help="The title of the quality column; by default luma PSNR."),
    ] = None,
    rate: Annotated[
        str | None,
        Option(metavar="COLUMN", help="The title or unit of the rate column: kbps, bpp or bits."),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Compute BD-rate and BD-PSNR from CSV files or encoder logs.

    Logs are those of HM, HTM, VTM or VVenC: one file of several encodes, a folder, or a
    quoted pattern such as 'hm/*.log'.
    """
    curves = viewlab.read_curve(anchor, quality, rate), viewlab.read_curve(test, quality, rate)
    result = viewlab.bd_rate(*curves, method)
    for warning in result.warnings:
        print(f"viewlab: warning: {warning}", file=sys.stderr)
    if as_json:
        used = {"quality": curves[0].reading.column, "rate_unit": curves[0].rate_unit}
        print(json.dumps({**asdict(result), "method": method, **used}))
        return
    metric = curves[0].metric or "quality"
    unit = " dB" if "psnr" in metric.lower() else ""
    low, high = result.quality_range
    print(f"BD-rate: {result.bd_rate:+.3f}% ({method})")
    if result.bd_quality is None:
        print(f"BD-{metric}: none, as the curves share no rates")
    else:
        print(f"BD-{metric}: {result.bd_quality:+.4f}{unit}")
    print(f"Overlap: {result.overlap:.1%} of the quality range, from {low:g} to {high:g}{unit}")
    for line in (_rate_line(*curves), _quality_line(*curves)):
        print("".join(c if c.isprintable() else " " for c in line))


def _rate_line(anchor: "viewlab.Curve", test: "viewlab.Curve") -> str:
    used = " against ".join(dict.fromkeys([test.reading.rate_column, anchor.reading.rate_column]))
    return f"Rate: {used}" + f", compared in {anchor.rate_unit}" * (used != anchor.rate_unit)


def _quality_line(anchor: "viewlab.Curve", test: "viewlab.Curve") -> str:
    from viewlab.metrics.log_points import TEXTURE_LAYERS

    own, theirs = anchor.reading, test.reading
    used = " against ".join(dict.fromkeys([theirs.column, own.column]))
    others = [title for title in own.columns if title in theirs.columns and title != own.column]
    listed = first_few(others, _MAX_LISTED)
    textures = int(own.material.get(TEXTURE_LAYERS, 1))
    line = f"Quality: {used}" + f", as the mean of {textures} texture layers" * (textures > 1)
    return line + f" (--quality also takes {listed})" * bool(others)
