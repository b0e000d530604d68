"""`viewlab encode`."""

import json
import sys
from dataclasses import asdict
from typing import Annotated

from typer import Argument, Option

import viewlab
from viewlab.cli import options
from viewlab.cli.metrics import describe_quality
from viewlab.errors import InputError
from viewlab.pipes import is_standard_output


def encode(
    sequence: Annotated[
        str, Argument(metavar="SEQUENCE", help="A descriptor, a video file or a known name.")
    ],
    output: Annotated[str, Option("--output", "-o", metavar="STREAM", help="The bitstream.")],
    condition: Annotated[
        str, Option(metavar="NAME", help="A shipped condition, or a YAML file.")
    ] = "random-access",
    qp: Annotated[int | None, Option(metavar="N", help="The base QP, from 0 to 51.")] = None,
    kbps: Annotated[
        float | None, Option(metavar="N", help="A target rate for all layers, instead of a QP.")
    ] = None,
    frames: options.Frames = None,
    assignments: options.Assignments = None,
    threads: Annotated[int, Option(metavar="N", help="Any count gives the same bytes.")] = 1,
    recon: Annotated[
        str | None,
        Option(metavar="PATH", help="Write the decoded .y4m or .yuv; {layer} names the layer."),
    ] = None,
    size: options.Size = None,
    fps: options.Fps = None,
    bit_depth: options.BitDepth = None,
    allow_code: options.AllowCode = False,
    as_json: options.Json = False,
) -> None:
    """Encode a sequence, verify the stream, and measure it."""
    from viewlab.settings import parse_assignments

    is_piped = any(is_standard_output(path) for path in (output, recon) if path)
    if is_piped and as_json:
        raise InputError("--json needs standard output for itself; write the video to a file")
    settings = parse_assignments(assignments or [])
    result = viewlab.encode(
        viewlab.open_sequence(sequence, size=size, fps=fps, bit_depth=bit_depth),
        output,
        condition=condition,
        qp=qp,
        kbps=kbps,
        frames=frames,
        settings=settings,
        threads=threads,
        recon=recon,
        allow_code=allow_code,
    )
    text = _as_json(result) if as_json else _as_text(result)
    print(text, file=sys.stderr if is_piped else sys.stdout)


def _as_json(result: "viewlab.EncodeResult") -> str:
    return json.dumps(
        {
            "frames": result.frames,
            "bit_depth": result.bit_depth,
            "kbps": result.kbps,
            "psnr_y": result.psnr_y,
            "psnr_u": result.psnr_u,
            "psnr_v": result.psnr_v,
            **result.total.quality,
            **result.boundary_figures(),
            "encode_seconds": result.encode_seconds,
            "decode_seconds": result.decode_seconds,
            "layers": {
                name: {"kbps": layer.kbps, **layer.quality} for name, layer in result.layers.items()
            },
            "tool_usage": result.tool_usage,
            **({"disparity": asdict(result.disparity)} if result.disparity else {}),
            **({"coding_format": result.coding_format} if result.coding_format else {}),
        }
    )


def _as_text(result: "viewlab.EncodeResult") -> str:
    lines = [
        f"{result.frames} frames at {result.bit_depth} bits, {result.kbps:.3f} kbps",
        *(
            _sphere_lines(result)
            if result.coding_format
            else [describe_quality(result.total.quality)]
        ),
        f"CPU time: encoding {result.encode_seconds:.2f} s, decoding {result.decode_seconds:.2f} s",
    ]
    if len(result.layers) > 1:
        lines += [
            f"{name}: {layer.kbps:.3f} kbps, {describe_quality(layer.quality)}"
            for name, layer in result.layers.items()
        ]
    if result.disparity:
        sources = (f"{name} {use.share:.1%}" for name, use in result.disparity.sources.items())
        lines.append(f"Disparity sources: {', '.join(sources)}")
    if result.tool_usage:
        shares = (f"{tool} {share:.1%}" for tool, share in result.tool_usage.items())
        lines.append(f"Tool usage: {', '.join(shares)}")
    return "\n".join(lines)


def _sphere_lines(result: "viewlab.EncodeResult") -> list[str]:
    psnrs = {name: value for name, value in result.total.quality.items() if "psnr_" in name}
    lines = [f"Coded as {result.coding_format}", *_by_metric(psnrs)]
    if further := {name: of for name, of in result.total.quality.items() if name not in psnrs}:
        lines.append(f"  {describe_quality(further)}")
    if result.boundary:
        lines.append(f"Boundary columns, {result.boundary.kbps:.3f} kbps")
        lines += _by_metric(result.boundary.quality)
    return lines


def _by_metric(quality: dict[str, float]) -> list[str]:
    """A line for each metric, with its planes side by side."""
    planes: dict[str, list[str]] = {}
    for name, value in quality.items():
        metric, _, plane = name.upper().rpartition("_")
        planes.setdefault(metric.replace("_", " "), []).append(f"{plane} {value:.3f} dB")
    return [f"  {metric:<16}{', '.join(figures)}" for metric, figures in planes.items()]
