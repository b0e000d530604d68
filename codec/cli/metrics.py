"""`viewlab metrics`."""

import json
from typing import Annotated

from typer import Argument

import viewlab
from viewlab.cli import options


def metrics(
    reference: Annotated[str, Argument(metavar="REFERENCE", help="The original sequence.")],
    test: Annotated[str, Argument(metavar="TEST", help="The sequence to judge.")],
    frames: options.Frames = None,
    size: options.Size = None,
    fps: options.Fps = None,
    bit_depth: options.BitDepth = None,
    as_json: options.Json = False,
) -> None:
    """Measure the PSNR of one sequence against another."""
    sequences = [
        viewlab.open_sequence(spec, size=size, fps=fps, bit_depth=bit_depth)
        for spec in (reference, test)
    ]
    quality = viewlab.measure(*sequences, frames=frames)
    print(json.dumps(quality) if as_json else describe_quality(quality))


def describe_quality(quality: dict[str, float]) -> str:
    return ", ".join(
        f"{name.replace('_', ' ').upper()} {value:.3f} dB" for name, value in quality.items()
    )
