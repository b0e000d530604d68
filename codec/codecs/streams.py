"""The registry of viewlab's decoders, and what can be done with a stream of any of them."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from viewlab.codecs.common.annexb import StreamUnit
from viewlab.codecs.common.decoder import DecodeOptions, Decoder
from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.common.pictures import DecodedPicture, InspectedPicture
from viewlab.codecs.common.scheduler import check_threads
from viewlab.codecs.common.source import Stream, decode_with, opened_stream, rereadable, stream_name
from viewlab.codecs.hevc.streams import HevcDecoder
from viewlab.codecs.layer_files import LayerFiles
from viewlab.codecs.vvc.streams import VvcDecoder
from viewlab.support.errors import CheckError, StreamError, error_context
from viewlab.support.files import all_or_nothing, atomic_output, refuse_overwriting, regular_input
from viewlab.support.pipes import PathArgument, is_piped_output
from viewlab.video.clip import note
from viewlab.video.sphere.names import NamedProjection

ToolFiles = PathArgument | Sequence[PathArgument]

DECODERS: tuple[Decoder, ...] = (HevcDecoder(), VvcDecoder())
DECODED_TOOLS = tuple(dict.fromkeys(tool for decoder in DECODERS for tool in decoder.block_tools))


def decoder_named(codec: str) -> Decoder | None:
    return next((decoder for decoder in DECODERS if decoder.name == codec), None)


def decode(
    stream: Stream, *, check_hashes: bool = True, threads: int = 1, python: ToolFiles = ()
) -> Iterator[DecodedPicture]:
    """Yields the pictures of an Annex B, MP4 or MOV file, or of its bytes, in output order.

    The layers of one instant follow each other in their coding order. Any number of `threads`
    gives the same pictures and errors. `python` names the files, of Python or ONNX, that may hold
    the stream's loop filter.

    Raises StreamError where the stream is damaged or unsupported, and CheckError where a picture
    does not match its hash, unless `check_hashes` is off. Every picture that precedes the first
    bad one in decoding order is yielded first.
    """
    return decode_with(DECODERS, stream, _options(check_hashes, threads, python))


def _options(check_hashes: bool, threads: int, python: ToolFiles) -> DecodeOptions:
    check_threads(threads)
    files = [python] if isinstance(python, str | os.PathLike) else python
    for file in files:
        with regular_input(file):
            pass
    paths = [str(Path(file).absolute()) for file in files]
    return DecodeOptions(check_hashes=check_hashes, threads=threads, tool_files=paths)


def inspect(
    stream: Stream, *, samples: bool = False, python: ToolFiles = ()
) -> Iterator[InspectedPicture]:
    """Yields a stream's pictures in output order, with their blocks and their bits by kind.

    With `samples` each also has its prediction, residual, levels and unfiltered samples.
    """
    options = replace(_options(True, 1, python), keeps_blocks=True, keeps_samples=samples)
    # A script may ask any picture for any codec's tool.
    no_blocks = dict.fromkeys(DECODED_TOOLS, np.empty((0, 4), np.int32))
    with closing(decode_with(DECODERS, stream, options)) as pictures:
        for picture in pictures:
            assert isinstance(picture, InspectedPicture)
            yield replace(picture, tool_blocks=no_blocks | picture.tool_blocks)


def decode_to_file(
    stream: PathArgument,
    output: PathArgument,
    *,
    check_hashes: bool = True,
    threads: int = 1,
    keep_partial: bool = False,
    python: ToolFiles = (),
) -> int:
    """Decode to a .y4m or .yuv file for each layer, and return the number of pictures.

    `{layer}` in `output` becomes the layer's name. Raises StreamError for a damaged stream
    and CheckError for a wrong picture hash, and then leaves no output. With `keep_partial` it
    still raises, but the files keep the pictures before the damage.
    """
    options = _options(check_hashes, threads, python)
    pictures, protected = decode_with(DECODERS, stream, options), [stream, *options.tool_files]
    count, damage, projection = 0, None, None
    with closing(pictures), all_or_nothing(), LayerFiles(output, protected=protected) as files:
        try:
            for picture in pictures:
                projection = projection or picture.projection
                files.write(picture)
                count += 1
        except (StreamError, CheckError) as error:
            if keep_partial:
                damage = error
            elif count and not is_piped_output(output):
                raise type(error)(f"{error}; --keep-partial keeps {_before(count)}") from error
            else:
                raise
    if damage:
        raise type(damage)(f"{damage}; kept {_before(count)}") from damage
    if projection:
        note(stream_name(stream), f"is 360-degree video in {projection}")
    return count


def _before(count: int) -> str:
    return f"the {count} picture{'s' * (count > 1)} before it" if count else "no picture"


def named_projection(stream: PathArgument) -> NamedProjection | None:
    """The projection that a file names, if it is a stream whose headers viewlab reads."""
    with suppress(StreamError), opened_stream(stream, DECODERS) as (decoder, units):
        return decoder.first_appearance(units).projection
    return None


def extract(stream: PathArgument, output: PathArgument, layers: str | Iterable[str]) -> None:
    """Write an Annex B stream that holds only `layers`, given as names or as one text with commas.

    Raises InputError, and writes nothing, if the stream has no such layer or if a kept layer
    needs a dropped one.
    """
    names = layers.split(",") if isinstance(layers, str) else layers
    kept = [name.strip() for name in names if name.strip()]
    refuse_overwriting(output, [stream])
    source, origin = rereadable(stream), stream_name(stream)
    notes = StreamNotes(origin)
    with error_context(origin), opened_stream(source, DECODERS) as (decoder, _):
        parts = decoder.extract(partial(read_units, source), kept, notes)
        with atomic_output(output) as target:
            target.writelines(parts)
    notes.report_faults()


def read_units(stream: Stream) -> Iterator[StreamUnit]:
    with opened_stream(stream, DECODERS) as (_, units):
        yield from units
