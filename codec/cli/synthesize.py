"""`viewlab synthesize`."""

from typing import Annotated

from typer import Argument, Option

import viewlab
from viewlab.cli import options
from viewlab.cli.figures import report_pictures


def synthesize(
    sequence: Annotated[str, Argument(metavar="SEQUENCE", help="Views with depth and cameras.")],
    position: Annotated[
        float, Option("--position", metavar="X", help="0 is the leftmost camera, 1 the next.")
    ],
    output: options.VideoOutput,
    frames: options.Frames = None,
    size: options.Size = None,
    fps: options.Fps = None,
    bit_depth: options.BitDepth = None,
) -> None:
    """Render the view from a position between the cameras."""
    source = viewlab.open_sequence(sequence, size=size, fps=fps, bit_depth=bit_depth)
    count = viewlab.synthesize(source, output, position=position, frames=frames)
    report_pictures("Rendered", count)
