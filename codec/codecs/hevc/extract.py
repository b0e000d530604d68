"""Drops layers from a stream, reading nothing below its headers (F.10.1)."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace

from viewlab.codecs.common.annexb import StreamUnit
from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.hevc.decoder.assembly import assemble_access_units
from viewlab.codecs.hevc.syntax.layer_activation import decodable_layers
from viewlab.codecs.hevc.syntax.layered_sets import reduced_vps
from viewlab.codecs.hevc.syntax.nal import NalType, NalUnit, to_byte_stream
from viewlab.codecs.hevc.syntax.sps import Sps
from viewlab.codecs.hevc.syntax.vps import read_vps, write_vps
from viewlab.support.errors import InputError, StreamError
from viewlab.video.layer_names import BASE_LAYER

Reading = Callable[[], Iterable[StreamUnit]]


def extract_layers(read: Reading, kept: list[str], notes: StreamNotes) -> Iterator[bytes]:
    in_use = _sequence_sets(read, kept, notes)
    if problem := _absence(read, in_use, kept) or _broken_dependency(in_use, kept):
        raise InputError(f"{notes.origin}: {problem}")
    return _kept_bytes(read(), kept, max(sps.sps_rep_format_idx or 0 for sps in in_use) + 1)


def _sequence_sets(
    read: Reading, layers: Collection[str] | None, notes: StreamNotes | None = None
) -> list[Sps]:
    """Each different SPS that the `layers`, their references and the base layer activate."""
    found = []
    for access_unit in assemble_access_units(read(), layers, notes=notes):
        found += [picture.sps for picture in access_unit if picture.sps not in found]
    return found


def _absence(read: Reading, in_use: list[Sps], kept: list[str]) -> str | None:
    absent = [name for name in kept if name not in _names(in_use)]
    if kept and not absent:
        return None
    problem = f"there is no layer {absent[0]!r}" if absent else "no layer is named"
    return f"{problem}; the stream holds {', '.join(_names(_sequence_sets(read, None)))}"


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
