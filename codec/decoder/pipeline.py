"""Runs a byte stream through the decoder of each layer."""

from collections.abc import Iterable, Iterator
from functools import partial
from os import PathLike, fspath
from pathlib import Path

from viewlab.decoder.assembly import assemble_pictures
from viewlab.decoder.context import error_context
from viewlab.decoder.layer import LayerDecoder
from viewlab.decoder.output import DecodedPicture
from viewlab.files import file_errors
from viewlab.syntax.annexb import split_byte_stream

_CHUNK_BYTES = 1 << 18


def decode(stream: str | PathLike[str] | bytes) -> Iterator[DecodedPicture]:
    """Yields the base layer of an Annex B file, or of its bytes, in output order.

    Raises StreamError where the stream is damaged or unsupported, and CheckError where a picture
    does not match its hash.
    """
    if isinstance(stream, bytes):
        with error_context("the stream"):
            yield from _decode_layers([stream])
    else:
        with file_errors(stream), Path(stream).open("rb") as file, error_context(fspath(stream)):
            yield from _decode_layers(iter(partial(file.read, _CHUNK_BYTES), b""))


def _decode_layers(chunks: Iterable[bytes]) -> Iterator[DecodedPicture]:
    layers = {0: LayerDecoder("texture0")}
    for unit in assemble_pictures(split_byte_stream(chunks)):
        yield from layers[unit.layer_id].decode(unit)
    for layer in layers.values():
        yield from layer.flush()
