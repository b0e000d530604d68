"""`viewlab hybrid`."""

import json
from dataclasses import asdict
from typing import Annotated

from typer import Argument, Option, Typer

import viewlab
from viewlab.cli import options
from viewlab.cli.figures import report_pictures

app = Typer(no_args_is_help=True, help="Send and receive hybrid 3DTV.")


@app.command()
def encode(
    sequence: Annotated[str, Argument(metavar="SEQUENCE", help="The left and the right view.")],
    output: Annotated[str, Option("--output", "-o", metavar="DIR", help="For the three streams.")],
    frames: options.Frames = None,
    assignments: options.Assignments = None,
    size: options.Size = None,
    fps: options.Fps = None,
    bit_depth: options.BitDepth = None,
    as_json: options.Json = False,
) -> None:
    """Write the left, right and side streams, and measure what a receiver makes of them."""
    from viewlab.settings.overlays import parse_assignments

    settings = parse_assignments(assignments or [])
    source = viewlab.open_sequence(sequence, size=size, fps=fps, bit_depth=bit_depth)
    result = viewlab.hybrid_encode(source, output, frames=frames, settings=settings)
    print(json.dumps(asdict(result)) if as_json else _as_text(result))


@app.command()
def decode(
    folder: Annotated[str, Argument(metavar="DIR", help="Holds the three streams.")],
    output: options.VideoOutput,
) -> None:
    """Write the enhanced right view."""
    report_pictures("Wrote", viewlab.hybrid_decode(folder, output))


def _as_text(result: "viewlab.HybridResult") -> str:
    shares = (f"{mode.upper()} {share:.1%}" for mode, share in result.mode_shares.items())
    return "\n".join(
        [
            f"{result.frames} frames; left {result.left_kbps:.1f} kbps, "
            f"right {result.right_kbps:.1f} kbps, side {result.side_kbps:.1f} kbps",
            f"Right view: PSNR Y {result.psnr_y:.3f} dB, "
            f"against {result.upscaled_psnr_y:.3f} dB by enlarging alone",
            f"Left view: PSNR Y {result.left_psnr_y:.3f} dB",
            f"Modes: {', '.join(shares)}",
            f"Flicker: {result.flicker:.2%} of the samples; temporal error "
            f"{result.temporal_error:.3f}, against {result.upscaled_temporal_error:.3f}",
        ]
    )
