"""`viewlab metrics`."""

import json
from typing import Annotated

from typer import Argument, Option

import viewlab
from viewlab.cli import options, sphere_options
from viewlab.video.sphere.names import ProjectionName


def metrics(
    reference: Annotated[str, Argument(metavar="REFERENCE", help="The original sequence.")],
    test: Annotated[str, Argument(metavar="TEST", help="The sequence to judge.")],
    projection: Annotated[
        ProjectionName | None,
        Option("--projection", help="Measure on the sphere as well, where no file names it."),
    ] = None,
    yaw: sphere_options.Yaw = None,
    pitch: sphere_options.Pitch = None,
    fov: sphere_options.Fov = None,
    viewport_size: Annotated[
        str | None, Option("--viewport-size", metavar="WxH", help=sphere_options.SIZE_HELP)
    ] = None,
    further: Annotated[
        list[str] | None,
        Option(
            "--metric", metavar="NAME", help="Add ssim, ms_ssim, vmaf, xpsnr, iv_psnr or psnr_yuv."
        ),
    ] = None,
    frames: options.Frames = None,
    size: options.Size = None,
    fps: options.Fps = None,
    bit_depth: options.BitDepth = None,
    as_json: options.Json = False,
) -> None:
    """Measure the PSNR of one sequence against another, and in a viewport if one is described."""
    viewport = sphere_options.viewport_if_described(yaw, pitch, fov, viewport_size)
    sequences = [
        viewlab.open_sequence(spec, size=size, fps=fps, bit_depth=bit_depth)
        for spec in (reference, test)
    ]
    quality = viewlab.measure(
        *sequences,
        frames=frames,
        projection=projection,
        viewport=viewport,
        metrics=further or (),
    )
    from viewlab.results.figures import describe_quality

    print(json.dumps(quality) if as_json else describe_quality(quality))
