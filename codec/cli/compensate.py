"""`viewlab compensate`."""

from typing import Annotated

from typer import Argument, Option

import viewlab
from viewlab.cli import options
from viewlab.cli.figures import report_pictures


def compensate(
    sequence: Annotated[str, Argument(metavar="SEQUENCE", help="Two or more views.")],
    output: options.VideoOutput,
    assignments: Annotated[
        list[str] | None,
        Option("--set", metavar="KEY=VALUE", help="Change a setting, such as intensity.gain=any."),
    ] = None,
    frames: options.Frames = None,
    size: options.Size = None,
    fps: options.Fps = None,
    bit_depth: options.BitDepth = None,
) -> None:
    """Write the second view with its brightness matched to the first.

    The method is hierarchical, unless intensity.method is set to global, local, global_local or
    none.
    """
    from viewlab.settings.overlays import parse_assignments

    settings = parse_assignments(assignments or [])
    source = viewlab.open_sequence(sequence, size=size, fps=fps, bit_depth=bit_depth)
    count = viewlab.compensate(source, output, settings=settings, frames=frames)
    report_pictures("Wrote", count)
