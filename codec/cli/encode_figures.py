"""Words the figures of one encode, as text and as JSON."""

import json

from viewlab.cli.figures import counted
from viewlab.results.figures import EncodeResult, describe_quality
from viewlab.studies.common.study import EncodeSummary
from viewlab.studies.registry import STUDIES


def encode_json(result: EncodeResult) -> str:
    return json.dumps(
        {
            "frames": result.frames,
            "bit_depth": result.bit_depth,
            "kbps": result.kbps,
            "psnr_y": result.psnr_y,
            "psnr_u": result.psnr_u,
            "psnr_v": result.psnr_v,
            **result.total.quality,
            "encode_seconds": result.encode_seconds,
            "decode_seconds": result.decode_seconds,
            "layers": {
                name: {"kbps": layer.kbps, **layer.quality} for name, layer in result.layers.items()
            },
            "tool_usage": result.tool_usage,
            **_summary(result).keys,
        }
    )


def describe_encode(result: EncodeResult) -> str:
    summary, frames = _summary(result), counted(result.frames, "frame")
    lines = [
        f"{frames} at {result.bit_depth} bits, {result.kbps:.3f} kbps",
        *summary.quality,
        f"CPU time: encoding {result.encode_seconds:.2f} s, decoding {result.decode_seconds:.2f} s",
    ]
    if len(result.layers) > 1:
        lines += [
            f"{name}: {layer.kbps:.3f} kbps, {describe_quality(layer.quality)}"
            for name, layer in result.layers.items()
        ]
    lines += summary.details
    if result.tool_usage:
        shares = (f"{tool} {share:.1%}" for tool, share in result.tool_usage.items())
        lines.append(f"Tool usage: {', '.join(shares)}")
    return "\n".join(lines)


def _summary(result: EncodeResult) -> EncodeSummary:
    summary = EncodeSummary([describe_quality(result.total.quality)])
    for study in STUDIES:
        study.summarize(result, summary)
    return summary
