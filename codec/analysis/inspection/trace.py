"""Lists the header elements of the selected NAL units."""

from collections.abc import Iterator

from viewlab.analysis.inspection.selection import Selection, selected_pictures
from viewlab.codecs.common.coder import tolerated_faults
from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.common.source import Stream, can_be_reread, opened_stream, stream_name
from viewlab.codecs.common.traced_unit import TracedUnit
from viewlab.codecs.streams import DECODERS, ToolFiles, inspect
from viewlab.support.errors import CheckError, InputError, StreamError, error_context

_PARAMETER_SETS = ("VPS", "SPS", "PPS", "PREFIX_APS", "SUFFIX_APS")


def trace_units(stream: Stream, selection: Selection, python: ToolFiles) -> Iterator[TracedUnit]:
    """The selected units in stream order. A faulty one comes as far as read, then its error."""
    offsets, failure = _picture_offsets(stream, selection, python)
    last_offset = max(offsets) if offsets and not failure else None
    notes = StreamNotes(stream_name(stream))
    with error_context(stream_name(stream)), opened_stream(stream, DECODERS) as (decoder, units):
        tracer = decoder.tracer()
        for located in units:
            traced = TracedUnit(located.offset, located.size)
            place = f"NAL unit at byte {located.offset}"
            try:
                with error_context(place), tolerated_faults() as faults:
                    tracer.read(located.data, traced)
            except StreamError:
                yield traced
                raise
            notes.remark(f"{place}: {fault}" for fault in faults)
            if last_offset is not None and (traced.picture_offset or 0) > last_offset:
                return
            if _is_selected(traced, selection, offsets):
                yield traced
        if not tracer.layers:
            raise StreamError(f"it holds no {decoder.title} picture")
    if failure:
        raise failure
    selection.check_layer(stream, tracer.layers)


def _picture_offsets(
    stream: Stream, selection: Selection, python: ToolFiles
) -> tuple[set[int], Exception | None]:
    """Where the selected pictures start, as far as decoding gets, and what stopped it."""
    offsets: set[int] = set()
    if selection.spans:
        if not can_be_reread(stream):
            raise InputError(f"{stream_name(stream)}: tracing selected pictures takes a plain file")
        try:
            pictures = selected_pictures(stream, selection, inspect(stream, python=python))
            offsets.update(each.stream_offset for each in pictures)
        except (StreamError, CheckError) as error:
            return offsets, error
    return offsets, None


def _is_selected(unit: TracedUnit, selection: Selection, offsets: set[int]) -> bool:
    if unit.nal_type in _PARAMETER_SETS:
        return not offsets or unit.offset < max(offsets)
    return unit.picture_offset in offsets if selection.spans else selection.has_layer(unit.layer)
