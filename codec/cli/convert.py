"""`viewlab convert`."""

from typing import Annotated

from typer import Option

import viewlab
from viewlab.cli import options, sphere_options
from viewlab.cli.figures import report_pictures
from viewlab.video.sphere.names import ProjectionName


def convert(
    sequence: sphere_options.Sequence,
    output: options.VideoOutput,
    to: Annotated[ProjectionName, Option("--to", help="The projection to write.")],
    out_size: Annotated[
        str | None, Option("--out-size", metavar="WxH", help="The size to write, before padding.")
    ] = None,
    projection: sphere_options.Projection = "erp",
    frames: options.Frames = None,
    size: options.Size = None,
    fps: options.Fps = None,
    bit_depth: options.BitDepth = None,
) -> None:
    """Convert 360-degree video to another projection or size."""
    source = viewlab.open_sequence(sequence, size=size, fps=fps, bit_depth=bit_depth)
    count = viewlab.convert(
        source, output, to=to, out_size=out_size, projection=projection, frames=frames
    )
    report_pictures("Converted", count)
