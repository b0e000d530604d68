"""Drops layers from a stream, reading nothing below its headers (F.10.1)."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from viewlab.codecs.common.annexb import StreamUnit, to_byte_stream
from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.common.source import Stream, read_units, rereadable, stream_name
from viewlab.codecs.hevc.decoder.assembly import assemble_access_units
from viewlab.codecs.hevc.syntax.layer_activation import decodable_layers
from viewlab.codecs.hevc.syntax.layered_sets import reduced_vps
from viewlab.codecs.hevc.syntax.layers import BASE_LAYER
from viewlab.codecs.hevc.syntax.nal import NalType, NalUnit
from viewlab.codecs.hevc.syntax.sps import Sps
from viewlab.codecs.hevc.syntax.vps import read_vps, write_vps
from viewlab.support.errors import InputError, StreamError, error_context
from viewlab.support.files import atomic_output, refuse_overwriting
from viewlab.support.pipes import PathArgument


def extract(stream: PathArgument, output: PathArgument, layers: str | Iterable[str]) -> None:
    """Write an Annex B stream that holds only `layers`, given as names or as one text with commas.

    Raises InputError, and writes nothing, if the stream has no such layer or if a kept layer
    needs a dropped one.
    """
    names = layers.split(",") if isinstance(layers, str) else layers
    kept = [name.strip() for name in names if name.strip()]
    refuse_overwriting(output, [stream])
    source, origin = rereadable(stream), stream_name(stream)
    with error_context(origin):
        in_use = _sequence_sets(source, kept, notes := StreamNotes(origin))
        if problem := _absence(source, in_use, kept) or _broken_dependency(in_use, kept):
            raise InputError(f"{origin}: {problem}")
        format_count = max(sps.sps_rep_format_idx or 0 for sps in in_use) + 1
        with atomic_output(output) as target:
            target.writelines(_kept_bytes(read_units(source), kept, format_count))
    notes.report_faults()


def _sequence_sets(
    stream: Stream, layers: Collection[str] | None, notes: StreamNotes | None = None
) -> list[Sps]:
    """Each different SPS that those layers, their references and the base layer activate."""
    found = []
    for access_unit in assemble_access_units(read_units(stream), layers, notes=notes):
        found += [picture.sps for picture in access_unit if picture.sps not in found]
    return found


def _absence(stream: Stream, in_use: list[Sps], kept: list[str]) -> str | None:
    absent = [name for name in kept if name not in _names(in_use)]
    if kept and not absent:
        return None
    problem = f"there is no layer {absent[0]!r}" if absent else "no layer is named"
    return f"{problem}; the stream holds {', '.join(_names(_sequence_sets(stream, None)))}"


def _names(in_use: list[Sps]) -> list[str]:
    return list(dict.fromkeys(sps.layer.info.name for sps in in_use))


def _broken_dependency(in_use: list[Sps], kept: list[str]) -> str | None:
    for layer in (sps.layer.info for sps in in_use if sps.layer.info.name in kept):
        for name in layer.needs:
            if name not in kept:
                purpose = "inter-view prediction" if name in layer.references else "research tools"
                return f"cannot drop {name}: {layer.name} needs it for its {purpose}"
    if BASE_LAYER not in kept:
        return f"cannot drop {BASE_LAYER}: every other layer needs it as the stream's base layer"
    return None


def _kept_bytes(units: Iterable[StreamUnit], kept: list[str], format_count: int) -> Iterator[bytes]:
    layer_ids = {0}
    for located in units:
        try:
            unit = NalUnit.from_bytes(located.data)
            is_vps = unit.nal_unit_type == NalType.VPS and unit.nuh_layer_id == 0
            vps = read_vps(unit.rbsp) if is_vps else None
        except StreamError:
            continue  # The first pass has shown that no kept picture depends on it.
        if vps:
            layer_ids = {i for i, layer in decodable_layers(vps).items() if layer.name in kept}
            if (reduced := reduced_vps(vps, layer_ids, format_count)) is not vps:
                yield to_byte_stream(replace(unit, rbsp=write_vps(reduced)))
                continue
        if unit.nuh_layer_id in layer_ids:
            yield located.with_start_code()
