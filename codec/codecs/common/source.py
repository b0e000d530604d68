"""Reads the NAL units of a stream, whether it is bare (Annex B) or in a container."""

import re
from collections.abc import Iterator
from io import BufferedReader, BytesIO

from viewlab.codecs.common.annexb import StreamUnit, read_byte_stream
from viewlab.support.files import file_errors
from viewlab.support.pipes import PathArgument, input_name, is_piped_input, open_input

Stream = PathArgument | bytes

# A start code, then the header of a VPS, SPS, PPS, delimiter or prefix SEI of the base layer.
_USUAL_OPENING = re.compile(rb"\0{2,}\x01[\x40\x42\x44\x46\x4e]\x01")


def read_units(stream: Stream) -> Iterator[StreamUnit]:
    """The units of a file, or of its bytes, in decoding order.

    Those of a container have the offsets and sizes that they would have in an Annex B copy.
    A StreamError does not name the stream: add `error_context(stream_name(stream))`.
    """
    with file_errors(stream_name(stream)), _open(stream) as file:
        if not file.seekable() and file.peek()[4:8] == b"ftyp":
            yield from read_units(file.read())  # a demuxer has to seek
            return
        # PyAV prints a traceback for an empty file.
        if file.seekable() and file.peek() and not _USUAL_OPENING.match(file.peek()):
            from viewlab.codecs.common.container import container_facts, demux, open_container

            facts = container_facts(file)
            if container := open_container(file):
                with container:
                    yield from demux(container, facts)
                return
            file.seek(0)
        yield from read_byte_stream(file)


def rereadable(stream: Stream) -> Stream:
    """The stream itself, or all the bytes of a pipe."""
    if isinstance(stream, bytes) or not is_piped_input(stream):
        return stream
    with file_errors(stream_name(stream)), open_input(stream) as pipe:
        return pipe.read()


def stream_name(stream: Stream) -> str:
    return "the stream" if isinstance(stream, bytes) else input_name(stream)


def _open(stream: Stream) -> BufferedReader:
    return BufferedReader(BytesIO(stream)) if isinstance(stream, bytes) else open_input(stream)
