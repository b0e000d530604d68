"""Gathers the NAL units of a stream into access units with parsed headers (7.4.2.4, F.7.4.2.4)."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from viewlab.codecs.common.annexb import StreamUnit
from viewlab.codecs.common.coder import tolerated_faults
from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.common.picture_hash import DECODED_PICTURE_HASH, PictureHash
from viewlab.codecs.common.sei import read_sei
from viewlab.codecs.hevc.decoder.remarks import BaseLayerDescription
from viewlab.codecs.hevc.syntax.layers import LayerInfo
from viewlab.codecs.hevc.syntax.nal import (
    NalType,
    NalUnit,
    is_dispensable,
    is_irap,
    is_parameter_set,
    is_slice,
)
from viewlab.codecs.hevc.syntax.parameter_sets import ParameterSets
from viewlab.codecs.hevc.syntax.picture_hash import read_picture_hash
from viewlab.codecs.hevc.syntax.pps import Pps
from viewlab.codecs.hevc.syntax.slice_header import SliceHeader, read_slice_segment
from viewlab.codecs.hevc.syntax.sps import Sps, codes_alike
from viewlab.support.errors import StreamError, error_context
from viewlab.video.appearance import Appearance

_ENDS_SEQUENCE = (NalType.END_OF_SEQUENCE, NalType.END_OF_BITSTREAM)
_FOLLOWS_ITS_PICTURE = (*_ENDS_SEQUENCE, NalType.FILLER_DATA, NalType.SUFFIX_SEI)

# The elements that all slices of a picture must agree on (7.4.7.1).
_SAME_IN_ALL_SLICES = (
    "slice_pic_parameter_set_id",
    "pic_output_flag",
    "no_output_of_prior_pics_flag",
    "slice_pic_order_cnt_lsb",
    "short_term_ref_pic_set_sps_flag",
    "short_term_ref_pic_set_idx",
    "short_term_ref_pic_set",
    "long_term_rps",
    "slice_temporal_mvp_enabled_flag",
    "inter_layer_pred_layer_idc",
    "in_comp_pred_flag",
    "camera_pairs",
    "loop_filter_switches",
)


class SliceSegment(NamedTuple):
    header: SliceHeader
    data: bytes


@dataclass(slots=True)
class PictureUnit:
    """One coded picture, and all that the stream says about it."""

    nal_unit_type: int
    temporal_id: int
    sps: Sps
    pps: Pps
    fps: Fraction | None
    offset: int  # of its first slice in the stream
    segments: list[SliceSegment]
    hashes: list[PictureHash] = field(default_factory=list)
    size: int = 0  # in bytes, with its layer's units that lead up to it and without its hashes
    ends_sequence: bool = False
    appearance: Appearance = field(default=Appearance())
    cut_by: str = ""  # the damage behind its last segment, if the stream ends there

    @property
    def header(self) -> SliceHeader:
        return self.segments[0].header

    @property
    def layer(self) -> LayerInfo:
        return self.sps.layer.info


AccessUnit = list[PictureUnit]


def assemble_access_units(
    units: Iterable[StreamUnit],
    layers: Collection[str] | None = None,
    *,
    keeps_hashes: bool = True,
    notes: StreamNotes | None = None,
) -> Iterator[AccessUnit]:
    """The access units in decoding order; with `layers`, only what those and the base need.

    The pictures that were being gathered when damage is met are yielded before it is raised.
    """
    assembler = _Assembler(layers, keeps_hashes, notes or StreamNotes(None))
    try:
        for unit in units:
            try:
                complete = assembler.add(unit)
            except StreamError as error:
                raise StreamError(f"NAL unit at byte {unit.offset}: {error}") from error
            if complete:
                yield complete
    except StreamError as damage:
        if pictures := assembler.cut_short(damage):
            yield pictures
        raise
    yield assembler.finish()


class _Assembler:
    def __init__(
        self, wanted: Collection[str] | None, keeps_hashes: bool, notes: StreamNotes
    ) -> None:
        self._keeps_hashes, self._notes = keeps_hashes, notes
        self._wanted = wanted
        self._parameter_sets = ParameterSets()
        self._pictures: AccessUnit = []
        self._unclaimed_sizes: Counter[int] = Counter()  # by nuh_layer_id
        self._passed_over: set[int] = set()
        self._skipped_slices = 0
        self._base = BaseLayerDescription(notes)

    def add(self, located: StreamUnit) -> AccessUnit | None:
        """Takes a NAL unit. If it begins a new access unit, returns the one before."""
        try:
            unit = NalUnit.from_bytes(located.data)
        except StreamError as fault:
            if not is_dispensable(located.data):
                raise
            self._notes.fault(f"NAL unit at byte {located.offset}: {fault}")
            self._unclaimed_sizes[0] += located.size
            return None
        if self._precedes_random_access(unit) or not self._is_wanted(unit):
            return None
        if is_slice(unit.nal_unit_type):
            before = self._pictures
            self._add_slice_segment(unit, located)
            self._pictures[-1].size += (
                self._unclaimed_sizes.pop(unit.nuh_layer_id, 0) + located.size
            )
            return None if self._pictures is before else before
        with tolerated_faults() as faults:
            try:
                self._add_other(unit, located.size)
            except StreamError as fault:
                # A picture that needs a damaged parameter set meets its fault again.
                faults.append(str(fault))
        for text in faults:
            self._notes.fault(f"NAL unit at byte {located.offset}: {text}")
        return None

    def _add_other(self, unit: NalUnit, size: int) -> None:
        kind = unit.nal_unit_type
        if kind in _FOLLOWS_ITS_PICTURE and (picture := self._latest(unit.nuh_layer_id)):
            _add_suffix(picture, unit, size, self._keeps_hashes)
            return
        self._unclaimed_sizes[unit.nuh_layer_id] += size
        if is_parameter_set(kind):
            self._parameter_sets.add(unit)
        elif kind == NalType.PREFIX_SEI:
            self._base.add_messages(read_sei(unit.rbsp))

    def finish(self) -> AccessUnit:
        """Ends the stream, and returns its last access unit."""
        if not self._pictures:
            for set_kind in (NalType.VPS, NalType.SPS, NalType.PPS):
                self._parameter_sets.check_whole(set_kind)
            kind = (
                "IDR, CRA or BLA picture to start from" if self._skipped_slices else "HEVC picture"
            )
            raise StreamError(f"it holds no {kind}")
        for layer_id, size in self._unclaimed_sizes.items():
            (self._latest(layer_id) or self._pictures[0]).size += size
        return self._pictures

    def cut_short(self, damage: StreamError) -> AccessUnit:
        """Ends the stream at damage. Only decoding shows whether the last picture is whole."""
        if self._pictures:
            self._pictures[-1].cut_by = str(damage)
        return self._pictures

    def _precedes_random_access(self, unit: NalUnit) -> bool:
        """Whether a picture comes before any random-access point, as in a stream that was cut."""
        if self._pictures:
            return False
        kind = unit.nal_unit_type
        if is_irap(kind) and unit.nuh_layer_id == 0:
            if self._skipped_slices:
                first = "the first IDR, CRA or BLA picture"
                self._notes.remark([f"skipping {self._skipped_slices} slices before {first}"])
            return False
        self._skipped_slices += is_slice(kind)
        return is_slice(kind) or kind in _FOLLOWS_ITS_PICTURE

    def _is_wanted(self, unit: NalUnit) -> bool:
        layer_id = unit.nuh_layer_id
        if layer := self._parameter_sets.layers.get(layer_id):
            return (
                layer_id == 0
                or self._wanted is None
                or layer.name in self._with_references(self._wanted)
            )
        if self._wanted is None and is_slice(unit.nal_unit_type):
            self._parameter_sets.check_whole(NalType.VPS)
        if self._wanted is None and layer_id not in self._passed_over:
            if profile := self._parameter_sets.refused_profile(layer_id):
                raise StreamError(
                    f"layer {layer_id} is {profile}, which is not supported; "
                    "`viewlab extract --layers texture0` keeps the base layer"
                )
            self._passed_over.add(layer_id)
            reason = self._parameter_sets.why_not_decodable(layer_id)
            self._notes.remark([f"passing over layer {layer_id}: {reason}"])
        return False

    def _with_references(self, names: Collection[str]) -> set[str]:
        """The layers with those that they refer to, whose parameter sets they may use."""
        found = set(names)
        for layer in reversed(self._parameter_sets.layers.values()):
            if layer.name in found:
                found.update(layer.references, layer.other_components)
        return found

    def _latest(self, layer_id: int) -> PictureUnit | None:
        return next((each for each in self._pictures if each.layer.layer_id == layer_id), None)

    def _add_slice_segment(self, unit: NalUnit, located: StreamUnit) -> None:
        last = self._pictures[-1] if self._pictures else None
        is_same_layer = last is not None and last.layer.layer_id == unit.nuh_layer_id
        previous = last.segments[-1].header if last and is_same_layer else None
        activate = partial(self._parameter_sets.activate, layer_id=unit.nuh_layer_id)
        segment = SliceSegment(*read_slice_segment(unit, activate, previous))
        sps, pps = activate(segment.header.slice_pic_parameter_set_id)
        if last and not segment.header.first_slice_segment_in_pic_flag:
            _check_continues(last, unit, segment.header)
            if not codes_alike(sps, last.sps) or pps != last.pps:
                raise StreamError("a parameter set changes between the slices of one picture")
            last.segments.append(segment)
            return
        fps = self._parameter_sets.frame_rate(sps)
        if unit.nuh_layer_id == 0:
            starts_sequence = any(picture.ends_sequence for picture in self._pictures) or (
                is_irap(unit.nal_unit_type) and unit.nal_unit_type != NalType.CRA
            )
            self._base.add_picture(sps, fps, located.container, starts_sequence)
        else:
            self._parameter_sets.check_whole(NalType.VPS, sps.sps_video_parameter_set_id)
            _refuse_poc_reset(segment.header, pps)
        fps = self._base.fps or fps
        picture = PictureUnit(
            unit.nal_unit_type, unit.temporal_id, sps, pps, fps, located.offset, [segment]
        )
        if not picture.layer.is_depth:
            picture.appearance = self._base.appearance
        if last and _is_same_instant(last, picture):
            self._pictures.append(picture)
        else:
            self._pictures = [picture]


def _is_same_instant(earlier: PictureUnit, later: PictureUnit) -> bool:
    cycle = 1 << min(earlier.sps.poc_lsb_bits, later.sps.poc_lsb_bits)
    step = later.header.slice_pic_order_cnt_lsb - earlier.header.slice_pic_order_cnt_lsb
    return later.layer.layer_id > earlier.layer.layer_id and step % cycle == 0


def _refuse_poc_reset(header: SliceHeader, pps: Pps) -> None:
    """Refuses a poc_reset_idc, which is the first two bits of the extension (F.7.3.6.1)."""
    data = header.slice_segment_header_extension_data_byte
    may_reset = pps.multilayer_extension and pps.multilayer_extension.poc_reset_info_present_flag
    if may_reset and data and data[0] >> 6:
        raise StreamError("resetting the POC across layers (poc_reset_idc) is not supported")


def _check_continues(picture: PictureUnit, unit: NalUnit, header: SliceHeader) -> None:
    if len(picture.segments) == picture.sps.width_in_ctus * picture.sps.height_in_ctus:
        raise StreamError("the picture has more slice segments than CTUs")
    if (unit.nal_unit_type, unit.temporal_id) != (picture.nal_unit_type, picture.temporal_id):
        raise StreamError("the NAL unit header differs between the slices of one picture")
    for name in _SAME_IN_ALL_SLICES:
        if getattr(header, name) != getattr(picture.header, name):
            raise StreamError(f"{name} differs between the slices of one picture")


def _add_suffix(picture: PictureUnit, unit: NalUnit, size: int, keeps_hashes: bool) -> None:
    picture.ends_sequence |= unit.nal_unit_type in _ENDS_SEQUENCE
    picture.size += size
    if unit.nal_unit_type != NalType.SUFFIX_SEI:
        return
    with error_context("a suffix SEI is damaged, so a picture may go unchecked"):
        hashes = [of for of in read_sei(unit.rbsp) if of.payload_type == DECODED_PICTURE_HASH]
        picture.size -= size if hashes else 0
        if keeps_hashes:
            plane_count = 3 if picture.sps.has_chroma else 1
            picture.hashes += [read_picture_hash(message, plane_count) for message in hashes]
