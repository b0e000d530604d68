"""Words the figures that the commands for video print."""

import json
import sys
from dataclasses import asdict

import viewlab


def report_pictures(verb: str, count: int) -> None:
    print(f"{verb} {_counted(count, 'picture')}.", file=sys.stderr)


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def describe_quality(quality: dict[str, float]) -> str:
    return ", ".join(
        f"{name.replace('_', ' ').upper()} {_figure(name, value)}"
        for name, value in quality.items()
    )


def _figure(name: str, value: float) -> str:
    return f"{value:.3f} dB" if "psnr_" in name else f"{value:.6g}"


def encode_json(result: "viewlab.EncodeResult") -> str:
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


def describe_encode(result: "viewlab.EncodeResult") -> str:
    lines = [
        f"{_counted(result.frames, 'frame')} at {result.bit_depth} bits, {result.kbps:.3f} kbps",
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
