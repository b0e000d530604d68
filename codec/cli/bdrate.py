"""`viewlab bdrate`."""

import json
import sys
from dataclasses import asdict
from typing import Annotated, Literal

from typer import Argument, Option

import viewlab
from viewlab.cli import options
from viewlab.metrics.log_points import TEXTURE_LAYERS
from viewlab.support.errors import first_few

_MAX_LISTED = 6


def bdrate(
    anchor: Annotated[
        str,
        Argument(metavar="ANCHOR", help="A CSV file with columns kbps and psnr, or encoder logs."),
    ],
    test: Annotated[str, Argument(metavar="TEST", help="The same, for the test.")],
    method: Annotated[
        Literal["pchip", "cubic", "akima"], Option(help="The interpolation.")
    ] = "pchip",
    quality: Annotated[
        str | None,
        Option(metavar="COLUMN", help="The title of the quality column; by default luma PSNR."),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Compute BD-rate and BD-PSNR from CSV files or encoder logs.

    Logs are those of HM, HTM, VTM or VVenC: one file of several encodes, a folder, or a
    quoted pattern such as 'hm/*.log'.
    """
    curves = viewlab.read_curve(anchor, quality), viewlab.read_curve(test, quality)
    result = viewlab.bd_rate(*curves, method)
    for warning in result.warnings:
        print(f"viewlab: warning: {warning}", file=sys.stderr)
    if as_json:
        print(json.dumps({**asdict(result), "method": method, "quality": curves[0].reading.column}))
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
    print(_columns_line(*curves))


def _columns_line(anchor: "viewlab.Curve", test: "viewlab.Curve") -> str:
    own, theirs = anchor.reading, test.reading
    used = " against ".join(dict.fromkeys([theirs.column, own.column]))
    others = [title for title in own.columns if title in theirs.columns and title != own.column]
    listed = first_few(others, _MAX_LISTED)
    textures = int(own.material.get(TEXTURE_LAYERS, 1))
    line = f"Quality: {used}" + f", as the mean of {textures} texture layers" * (textures > 1)
    line += f" (--quality also takes {listed})" * bool(others)
    return "".join(c if c.isprintable() else " " for c in line)
