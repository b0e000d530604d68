"""Rendering a sequence as seen from a place where no camera stood."""

from collections.abc import Iterator
from fractions import Fraction

from viewlab.api.quality import as_sequence
from viewlab.errors import InputError
from viewlab.files import PathArgument, refuse_overwriting
from viewlab.multiview.synthesis import SourceView, render_at
from viewlab.video.sequence import Sequence
from viewlab.video.writers import open_writer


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
    refuse_overwriting(output, source.input_paths)
    instants = zip(*(_source_views(source, index) for index in range(count)), strict=True)
    with open_writer(output, source.format) as writer:
        for views in instants:
            if len({camera.position for *_, camera in views}) < count:
                raise InputError(f"{source.name}: two cameras have the same position")
            writer.write(render_at(views, Fraction(position)))
    return source.frame_count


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
