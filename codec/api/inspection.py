"""Showing how a stream was coded."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path

from viewlab.analysis.inspection.selection import Pictures, Selection, selected_pictures
from viewlab.analysis.inspection.summary import StreamSummary
from viewlab.analysis.inspection.trace import trace_units
from viewlab.analysis.inspection.yuview import YuviewFiles
from viewlab.codecs.common.pictures import InspectedPicture
from viewlab.codecs.common.source import Stream
from viewlab.codecs.common.traced_unit import TracedUnit
from viewlab.support.errors import InputError
from viewlab.support.files import all_or_nothing
from viewlab.support.pipes import PathArgument


def summarize_stream(
    stream: Stream,
    *,
    layer: str | None = None,
    pictures: Pictures | None = None,
    yuview: PathArgument | None = None,
    draw: Sequence[str] = (),
    output: PathArgument | None = None,
) -> StreamSummary:
    """Decode a stream, and return the figures of its pictures with their totals by layer.

    `pictures` are output indices, or text such as "0,4-8". The same pass writes YUView statistics
    to `yuview`, and each kind in `draw` as PNGs into the folder `output`. An error leaves neither.
    """
    selection = Selection.of(layer, pictures)
    if bool(draw) != (output is not None):
        raise InputError("drawing takes both a kind (--draw) and an output folder (-o)")
    protected = [] if isinstance(stream, bytes) else [stream]
    summary = StreamSummary()
    consumers: list[Callable[[InspectedPicture], None]] = [summary.add]
    with all_or_nothing(), ExitStack() as files:
        if output is not None:
            from viewlab.analysis.inspection.drawings import drawing_writer

            consumers.append(drawing_writer(Path(output), draw, protected))
        if yuview is not None:
            consumers.append(files.enter_context(YuviewFiles(yuview, protected)).write)
        for picture in selected_pictures(stream, selection):
            for consume in consumers:
                consume(picture)
    return summary


def trace_headers(
    stream: Stream, *, layer: str | None = None, pictures: Pictures | None = None
) -> Iterator[TracedUnit]:
    """Yield the NAL units in stream order, each with the elements of its headers.

    A damaged or unsupported unit comes as far as it could be read, and then StreamError is raised.
    """
    return trace_units(stream, Selection.of(layer, pictures))
