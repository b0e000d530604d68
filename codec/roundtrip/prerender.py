"""Renders a built-in scene to temporary files, so that drawing it is not timed as encoding."""

import tempfile
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

from viewlab.roundtrip.layer_names import BASE_LAYER, DEPTH, TEXTURE, kind_of
from viewlab.video.clip import Clip
from viewlab.video.hints import Hints
from viewlab.video.readers import open_depth, open_textures
from viewlab.video.sequence import Sequence
from viewlab.video.writers import open_writer


@contextmanager
def prerendered(sequence: Sequence, layers: Collection[str] = (BASE_LAYER,)) -> Iterator[Sequence]:
    """The same pictures, with those of `layers` cheap to read twice."""
    with ExitStack() as stack:

        def stored(layer: str, clip: Clip) -> Clip:
            # A luma-only texture would come back from its file with grey chroma.
            survives = clip.format.has_chroma or kind_of(layer) == DEPTH
            if layer not in layers or clip.paths or not survives:
                return clip
            return stack.enter_context(_file_copy(clip, layer))

        views = tuple(
            replace(
                view,
                texture=stored(f"{TEXTURE}{position}", view.texture),
                depth=view.depth and stored(f"{DEPTH}{position}", view.depth),
            )
            for position, view in enumerate(sequence.views)
        )
        yield replace(sequence, views=views)


@contextmanager
def _file_copy(clip: Clip, layer: str) -> Iterator[Clip]:
    with tempfile.TemporaryDirectory(prefix="viewlab-") as folder:
        path = Path(folder) / f"{layer}.y4m"
        with open_writer(path, clip.format) as writer:
            for frame in clip.frames():
                writer.write(frame)
        if kind_of(layer) == DEPTH:
            copy = open_depth(path, Hints(), clip.frame_count)
        else:
            (copy,) = open_textures(path, Hints())
        copy.origin = clip.origin
        yield copy
