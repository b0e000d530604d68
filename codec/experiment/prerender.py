"""Renders a built-in scene to a temporary file, so that drawing it is not timed as encoding."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from viewlab.video.sequence import Sequence, open_sequence
from viewlab.video.writers import open_writer


@contextmanager
def prerendered(sequence: Sequence) -> Iterator[Sequence]:
    """The same pictures, cheap to read twice. A base view that is in files stays as it is."""
    base, *others = sequence.views
    # A luma-only file would come back with grey chroma.
    if base.texture.paths or not sequence.format.has_chroma:
        yield sequence
        return
    with tempfile.TemporaryDirectory(prefix="viewlab-") as folder:
        path = Path(folder) / "source.y4m"
        with open_writer(path, sequence.format) as writer:
            for frame in sequence.frames():
                writer.write(frame)
        texture = open_sequence(path).views[0].texture
        texture.origin = sequence.origin
        yield replace(sequence, views=(replace(base, texture=texture), *others))
