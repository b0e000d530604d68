"""Rendering a sequence as seen from a place where no camera stood."""

from collections.abc import Iterator
from fractions import Fraction

from viewlab.api.sequences import as_sequence, write_video
from viewlab.support.errors import InputError, named_errors
from viewlab.support.pipes import PathArgument
from viewlab.video.frame import Frame
from viewlab.video.sequence import Sequence
from viewlab.video.synthesis import SourceView, render_at


def synthesize(
    sequence: Sequence | PathArgument,
    output: PathArgument,
    *,
    position: float,
    frames: int | None = None,
) -> int:
    """Render the view at `position` to a .y4m or .yuv file, and return the number of pictures.

    The leftmost camera is at 0, the next at 1, and so on. A position may lie up to 1 outside.
    """
    source = as_sequence(sequence, frames)
    count = len(source.views)
    if count < 2:
        raise InputError(f"{source.name}: has one view, and synthesis needs two or more with depth")
    if not -1 <= position <= count:
        raise InputError(
            f"{source.name}: position {position} is out of range; the cameras are at "
            f"0 to {count - 1}, and a view can be rendered from -1 to {count}"
        )
    pictures = _rendered(source, Fraction(position))
    return write_video(output, source.format, pictures, source.input_paths)


def _rendered(sequence: Sequence, position: Fraction) -> Iterator[Frame]:
    count = len(sequence.views)
    for views in zip(*(_source_views(sequence, index) for index in range(count)), strict=True):
        with named_errors(sequence.name):
            if len({camera.position for *_, camera in views}) < count:
                raise InputError("two cameras have the same position")
            picture = render_at(views, position)
        yield picture


def _source_views(sequence: Sequence, view_index: int) -> Iterator[SourceView]:
    view = sequence.views[view_index]
    fault = f"{sequence.name}: synthesis needs depth and a camera, but views[{view_index}] has no"
    if view.depth is None:
        raise InputError(f"{fault} depth")
    pictures = zip(view.texture.frames(), view.depth.frames(), strict=True)
    for index, (texture, depth) in enumerate(pictures):
        if (camera := view.camera_at(index)) is None:
            raise InputError(f"{fault} camera")
        yield texture, depth, camera
