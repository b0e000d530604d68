"""Opens a stream, whether it is bare (Annex B) or in a container, and finds its decoder."""

import re
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from io import BufferedReader, BytesIO
from itertools import chain, islice

from viewlab.codecs.common.annexb import START_CODE, StreamUnit, read_byte_stream
from viewlab.codecs.common.decoder import DecodeOptions, Decoder
from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.common.pictures import DecodedPicture
from viewlab.support.errors import error_context
from viewlab.support.files import file_errors
from viewlab.support.pipes import PathArgument, input_name, is_piped_input, open_input

Stream = PathArgument | bytes

# MP4 or MOV; Matroska; and the sync bytes of MPEG-TS, with packets of 188 or 192 bytes.
_CONTAINER = re.compile(rb".{4}ftyp|\x1a\x45\xdf\xa3|G.{187}G|.{4}G.{191}G", re.DOTALL)
# How far to look for a unit that shows the standard of a bare stream, and how much of each to show.
_MOST_SEARCHED_UNITS, _MOST_SEARCHED_BYTES = 50_000, 64 << 20
_SHOWN_BYTES = 4096


@contextmanager
def opened_stream(
    stream: Stream, decoders: Sequence[Decoder]
) -> Iterator[tuple[Decoder, Iterator[StreamUnit]]]:
    """The decoder that a file's bytes call for, and its NAL units in decoding order.

    A stream that none recognises goes to the first decoder, whose errors then describe it. The
    units of a container have the offsets and sizes that they would have in an Annex B copy.
    A StreamError does not name the stream: add `error_context(stream_name(stream))`.
    """
    with file_errors(stream_name(stream)), _open(stream) as file:
        if not file.seekable() and _CONTAINER.match(file.peek()):
            file = _open(file.read())  # a demuxer has to seek
        known = next((decoder for decoder in decoders if decoder.recognises(file.peek())), None)
        # PyAV prints a traceback for an empty file.
        if not known and file.seekable() and file.peek():
            from viewlab.codecs.common.container import container_facts, demux, open_container

            facts = container_facts(file, decoders)
            if container := open_container(file, decoders):
                with container:
                    yield demux(container, decoders, facts)
                return
            file.seek(0)
        units = read_byte_stream(file)
        yield (known, units) if known else _recognised_later(units, decoders)


def _recognised_later(
    units: Iterator[StreamUnit], decoders: Sequence[Decoder]
) -> tuple[Decoder, Iterator[StreamUnit]]:
    """A stream that was cut out of a longer one may show its standard only at its first SPS."""
    read = []
    for unit in islice(units, _MOST_SEARCHED_UNITS):
        read.append(unit)
        for decoder in decoders:
            if decoder.recognises(START_CODE + unit.data[:_SHOWN_BYTES]):
                return decoder, chain(read, units)
        if unit.offset > _MOST_SEARCHED_BYTES:
            break
    return decoders[0], chain(read, units)


def decode_with(
    decoders: Sequence[Decoder], stream: Stream, options: DecodeOptions
) -> Generator[DecodedPicture, None, None]:
    notes = StreamNotes(stream_name(stream))
    with error_context(stream_name(stream)), opened_stream(stream, decoders) as (decoder, units):
        yield from decoder.pictures(units, notes, options)
    notes.report_faults()


def can_be_reread(stream: Stream) -> bool:
    return isinstance(stream, bytes) or not is_piped_input(stream)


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
