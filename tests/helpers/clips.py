"""Small random clips for the tests of readers and descriptors."""

import os
from fractions import Fraction

import av
import numpy as np

from viewlab.video.frame import Frame, VideoFormat, sample_type
from viewlab.video.writers import open_writer


def write_random_clip(path, count=3, size=(16, 8), fps=25, bit_depth=8, has_chroma=True):
    """Write a Y4M or raw file, and return its frames."""
    width, height = size
    random = np.random.default_rng(list(path.name.encode()))
    shapes = [(height, width)] + 2 * has_chroma * [(height // 2, width // 2)]
    dtype = sample_type(bit_depth)
    frames = [
        Frame([random.integers(0, 1 << bit_depth, shape, dtype) for shape in shapes], bit_depth)
        for _ in range(count)
    ]
    with open_writer(path, VideoFormat(*size, Fraction(fps), bit_depth, has_chroma)) as writer:
        for frame in frames:
            writer.write(frame)
    return frames


def write_movie(path, pictures, codec, pixel_format, container_options=None, **options):
    """FFmpeg picks the container by the path's suffix."""
    options_of_file = {"strict": "-1", **(container_options or {})}
    with av.open(f"file:{path}", "w", container_options=options_of_file) as container:
        stream = container.add_stream(codec, rate=24, options=options)
        encoder = stream.codec_context
        encoder.width, encoder.height = pictures[0].width, pictures[0].height
        encoder.pix_fmt = pixel_format
        for picture in [*pictures, None]:
            container.mux(stream.encode(picture))


def pipe_of(data):
    """The reading end of a pipe that holds `data`, which must fit the system's buffer."""
    reader, writer = os.pipe()
    os.write(writer, data)
    os.close(writer)
    return os.fdopen(reader)


def digests(frames):
    return [frame.digest() for frame in frames]
