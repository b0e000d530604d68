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
from viewlab.codecs.streams import ToolFiles, inspect
from viewlab.lab.roundtrip.training_files import array_writer
from viewlab.support.errors import InputError
from viewlab.support.files import all_or_nothing, refuse_overwriting
from viewlab.support.pipes import PathArgument


def summarize_stream(
    stream: Stream,
    *,
    layer: str | None = None,
    pictures: Pictures | None = None,
    yuview: PathArgument | None = None,
    draw: Sequence[str] = (),
    output: PathArgument | None = None,
    arrays: PathArgument | None = None,
    python: ToolFiles = (),
) -> StreamSummary:
    """Decode a stream, and return the figures of its pictures with their totals by layer.

    `pictures` are output indices, or text such as "0,4-8". The same pass writes YUView statistics
    to `yuview`, each kind in `draw` as PNGs into the folder `output`, and the pictures' blocks and
    samples to the .npz file `arrays`. An error leaves none of them. `python` is as for `decode`.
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
        if arrays is not None:
            refuse_overwriting(arrays, protected)
            consumers.append(files.enter_context(array_writer(arrays)))
        inspected = inspect(stream, samples=arrays is not None, python=python)
        for picture in selected_pictures(stream, selection, inspected):
            for consume in consumers:
                consume(picture)
    return summary


def trace_headers(
    stream: Stream,
    *,
    layer: str | None = None,
    pictures: Pictures | None = None,
    python: ToolFiles = (),
) -> Iterator[TracedUnit]:
    """Yield the NAL units in stream order, each with the elements of its headers.

    A damaged or unsupported unit comes as far as it could be read, and then StreamError is raised.
    """
    return trace_units(stream, Selection.of(layer, pictures), python)
