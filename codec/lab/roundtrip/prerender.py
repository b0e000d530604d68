"""Renders a built-in scene to temporary files, so that drawing it is not timed as encoding."""

from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace

from viewlab.support.scratch import scratch_folder
from viewlab.video.clip import Clip
from viewlab.video.frame import Frame
from viewlab.video.hints import Hints
from viewlab.video.layer_names import BASE_LAYER, DEPTH, TEXTURE, kind_of
from viewlab.video.readers import open_depth, open_textures
from viewlab.video.sequence import Sequence
from viewlab.video.writers import open_writer


@contextmanager
def prerendered(
    sequence: Sequence, layers: Collection[str] = (BASE_LAYER,), span: range | None = None
) -> Iterator[Sequence]:
    """The sequence with its `layers` made cheap to read twice, perhaps only within `span`."""
    with ExitStack() as stack:

        def stored(layer: str, clip: Clip) -> Clip:
            # A luma-only texture would come back from its file with grey chroma.
            survives = clip.format.has_chroma or kind_of(layer) == DEPTH
            if layer not in layers or clip.paths or not survives:
                return clip
            wanted = span or range(clip.frame_count)
            return _PartlyStored(clip, wanted, stack.enter_context(_file_copy(clip, wanted, layer)))

        views = tuple(
            replace(
                view,
                texture=stored(f"{TEXTURE}{position}", view.texture),
                depth=view.depth and stored(f"{DEPTH}{position}", view.depth),
            )
            for position, view in enumerate(sequence.views)
        )
        yield replace(sequence, views=views)


class _PartlyStored(Clip):
    """A clip whose pictures within `span` are read from `copy`."""

    def __init__(self, clip: Clip, span: range, copy: Clip) -> None:
        super().__init__(clip.origin, clip.format, clip.frame_count, copy.paths)
        self._clip, self._span, self._copy = clip, span, copy

    def read(self, indices: range) -> Iterator[Frame]:
        if not (indices and indices[0] in self._span and indices[-1] in self._span):
            return self._clip.read(indices)
        first = self._span.start
        return self._copy.read(range(indices[0] - first, indices[-1] - first + 1, indices.step))


@contextmanager
def _file_copy(clip: Clip, span: range, layer: str) -> Iterator[Clip]:
    with scratch_folder() as folder:
        path = folder / f"{layer}.y4m"
        with open_writer(path, clip.format) as writer:
            for frame in clip.read(span):
                writer.write(frame)
        if kind_of(layer) == DEPTH:
            yield open_depth(path, Hints(), len(span))
        else:
            yield open_textures(path, Hints())[0]
