"""`viewlab viewport`."""

import viewlab
from viewlab.cli import options, sphere_options
from viewlab.cli.figures import report_pictures


def viewport(
    sequence: sphere_options.Sequence,
    output: options.VideoOutput,
    yaw: sphere_options.Yaw = None,
    pitch: sphere_options.Pitch = None,
    fov: sphere_options.Fov = None,
    out_size: sphere_options.OutSize = None,
    projection: sphere_options.Projection = "erp",
    frames: options.Frames = None,
    size: options.Size = None,
    fps: options.Fps = None,
    bit_depth: options.BitDepth = None,
) -> None:
    """Write what a viewer of 360-degree video sees, at rest or turning."""
    window = sphere_options.parse_viewport(yaw, pitch, fov, out_size)
    source = viewlab.open_sequence(sequence, size=size, fps=fps, bit_depth=bit_depth)
    count = viewlab.render_viewport(source, output, window, projection=projection, frames=frames)
    report_pictures("Rendered", count)
