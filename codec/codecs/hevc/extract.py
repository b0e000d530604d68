"""Drops layers from a stream, reading nothing below its headers (F.10.1)."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace

from viewlab.codecs.common.annexb import StreamUnit
from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.hevc.decoder.assembly import assemble_access_units
from viewlab.codecs.hevc.syntax.annex_i.depth_lookup import Pps3dExtension
from viewlab.codecs.hevc.syntax.layer_activation import decodable_layers
from viewlab.codecs.hevc.syntax.layered_sets import reduced_vps
from viewlab.codecs.hevc.syntax.layers import LayerInfo
from viewlab.codecs.hevc.syntax.nal import NalType, NalUnit, to_byte_stream
from viewlab.codecs.hevc.syntax.pps import read_pps, write_pps
from viewlab.codecs.hevc.syntax.sps import Sps
from viewlab.codecs.hevc.syntax.vps import Vps, read_vps, write_vps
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
                return f"cannot drop {name}: {layer.name} needs it for its {_purpose(layer, name)}"
    if BASE_LAYER not in kept:
        return f"cannot drop {BASE_LAYER}: every other layer needs it as the stream's base layer"
    return None


def _purpose(layer: LayerInfo, needed: str) -> str:
    if needed in layer.references:
        return "inter-view prediction"
    return "3D-HEVC tools" if needed in layer.other_components else "research tools"


def _kept_bytes(units: Iterable[StreamUnit], kept: list[str], format_count: int) -> Iterator[bytes]:
    layer_ids, depth_places = {0}, list[int]()
    for located in units:
        try:
            unit = NalUnit.from_bytes(located.data)
            is_vps = unit.nal_unit_type == NalType.VPS and unit.nuh_layer_id == 0
            vps = read_vps(unit.rbsp) if is_vps else None
            unit_with_tables = _with_tables_of(depth_places, unit)
        except StreamError:
            continue  # The first pass has shown that no kept picture depends on it.
        if vps:
            layer_ids = {i for i, layer in decodable_layers(vps).items() if layer.name in kept}
            depth_places = _depth_places(vps, layer_ids)
            if (reduced := reduced_vps(vps, layer_ids, format_count)) is not vps:
                yield to_byte_stream(replace(unit, rbsp=write_vps(reduced)))
                continue
        if unit.nuh_layer_id in layer_ids:
            yield (
                to_byte_stream(unit_with_tables) if unit_with_tables else located.with_start_code()
            )


def _depth_places(vps: Vps, layer_ids: Collection[int]) -> list[int]:
    """The places among all depth layers of those that stay."""
    depths = [layer for layer in vps.extension.layers if layer.is_depth] if vps.extension else []
    return [place for place, layer in enumerate(depths) if layer.layer_id_in_nuh in layer_ids]


def _with_tables_of(places: list[int], unit: NalUnit) -> NalUnit | None:
    """A PPS whose depth lookup tables follow their layers to new places, if any has moved."""
    if unit.nal_unit_type != NalType.PPS or places == list(range(len(places))):
        return None
    pps = read_pps(unit.rbsp)
    if pps.extension_3d is None:
        return None
    pps.extension_3d = Pps3dExtension.holding([pps.extension_3d.values(place) for place in places])
    return replace(unit, rbsp=write_pps(pps))
