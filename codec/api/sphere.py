"""Writing 360-degree video in another projection, or as a viewer sees it."""

from collections.abc import Iterable
from dataclasses import replace

from viewlab.api.layouts import sphere_layout
from viewlab.api.sequences import as_sequence, write_video
from viewlab.support.errors import named_errors, parse_errors
from viewlab.support.pipes import PathArgument, output_name
from viewlab.video.appearance import Appearance
from viewlab.video.frame import Frame
from viewlab.video.hints import Size, parse_size
from viewlab.video.sequence import Sequence
from viewlab.video.sphere.conversion import Converter
from viewlab.video.sphere.geometry import Layout, default_layout
from viewlab.video.sphere.names import ProjectionName
from viewlab.video.sphere.viewports import Viewport, view_renderers


def convert(
    sequence: Sequence | PathArgument,
    output: PathArgument,
    *,
    to: ProjectionName,
    out_size: Size | None = None,
    projection: ProjectionName = "erp",
    frames: int | None = None,
) -> int:
    """Convert from `projection` to a .y4m or .yuv file, and return the number of pictures.

    `out_size` leaves out any padding. By default the equator keeps its number of samples.
    A projection that the file names goes before `projection`.
    """
    source = as_sequence(sequence, frames)
    layout = sphere_layout(source, projection)
    with parse_errors(output_name(output)):
        size = None if out_size is None else parse_size(out_size)
    with named_errors(output_name(output)):
        target = Layout(to, *size) if size else default_layout(to, layout)
    pictures = map(Converter(layout, target), source.frames())
    return _write(source, pictures, target.frame_size, output, Appearance(projection=target.named))


def render_viewport(
    sequence: Sequence | PathArgument,
    output: PathArgument,
    viewport: Viewport,
    *,
    projection: ProjectionName = "erp",
    frames: int | None = None,
) -> int:
    """Write the viewport to a .y4m or .yuv file, and return the number of pictures."""
    source = as_sequence(sequence, frames)
    renderers = view_renderers(sphere_layout(source, projection), viewport, source.frame_count)
    pictures = (render(frame) for render, frame in zip(renderers, source.frames(), strict=True))
    return _write(source, pictures, viewport.size, output)


def _write(
    source: Sequence,
    pictures: Iterable[Frame],
    size: tuple[int, int],
    output: PathArgument,
    appearance: Appearance | None = None,
) -> int:
    format = replace(source.format, width=size[0], height=size[1])
    return write_video(output, format, pictures, source.input_paths, appearance)
