"""The parameter sets received so far, and their activation by a picture or a slice.

A set that needs more than viewlab decodes is refused only once a picture uses it. The fault of a
damaged set is raised again at that point.
"""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from viewlab.codecs.vvc.syntax.alf import AlfData
from viewlab.codecs.vvc.syntax.aps import Aps, ApsType, read_aps
from viewlab.codecs.vvc.syntax.layout import PictureLayout
from viewlab.codecs.vvc.syntax.lmcs import LmcsData
from viewlab.codecs.vvc.syntax.nal import NalType, NalUnit
from viewlab.codecs.vvc.syntax.pps import read_pps
from viewlab.codecs.vvc.syntax.scaling_lists import ScalingListData
from viewlab.codecs.vvc.syntax.slice_header import SliceHeader
from viewlab.codecs.vvc.syntax.sps_coding import read_sps
from viewlab.codecs.vvc.syntax.vps import read_vps
from viewlab.support.errors import StreamError, error_context

T = TypeVar("T")

_APS_ID_BITS = 5
_APS_NAMES: dict[int, str] = {
    ApsType.ALF: "ALF",
    ApsType.LMCS: "LMCS",
    ApsType.SCALING: "scaling list",
}


class Adaptation(NamedTuple):
    """The data of the APSs that one slice uses. None means that it does without that tool.

    A later APS makes new objects, so these never change, and a repeat keeps the same ones.
    """

    alf_luma: list[AlfData]  # by the index that a CTU codes
    alf_chroma: AlfData | None
    alf_cc_cb: AlfData | None
    alf_cc_cr: AlfData | None
    lmcs: LmcsData | None
    scaling_lists: ScalingListData | None


class _Shelf(Generic[T]):
    """The sets of one kind. Their id lies in the first byte, so even a damaged one shows it."""

    def __init__(self, name: Callable[[int], str], read: Callable[[bytes], T], shift: int) -> None:
        self.sets: dict[int, T] = {}
        self.faults: dict[int, str] = {}
        self._name, self._read, self._shift = name, read, shift
        self._payloads: dict[int, bytes] = {}

    def add(self, rbsp: bytes, rereads: bool) -> None:
        if not rbsp:
            raise StreamError("a parameter set is empty")
        key = rbsp[0] >> self._shift
        if not rereads and key in self.sets and self._payloads[key] == rbsp:
            return
        try:
            self.sets[key], self._payloads[key] = self._read(rbsp), rbsp
        except StreamError as fault:
            self.sets.pop(key, None)
            self.faults[key] = f"{self._name(key)} is damaged: {fault}"
            raise
        self.faults.pop(key, None)

    def get(self, key: int) -> T:
        if key not in self.sets:
            absence = f"{self._name(key)} is used, but has not been sent"
            raise StreamError(self.faults.get(key, absence))
        return self.sets[key]


def _aps_name(key: int) -> str:
    kind, aps_id = divmod(key, 1 << _APS_ID_BITS)
    return f"{_APS_NAMES.get(kind, 'reserved')} APS {aps_id}"


class ParameterSets:
    """A set replaces any earlier one of its kind and id, and a damaged one withdraws it."""

    def __init__(self) -> None:
        self._vps = _Shelf("VPS {}".format, read_vps, 4)
        self._sps = _Shelf("SPS {}".format, read_sps, 4)
        self._pps = _Shelf("PPS {}".format, read_pps, 2)
        self._aps = _Shelf(_aps_name, read_aps, 0)  # by type and id together
        self._layouts: dict[int, PictureLayout] = {}
        self._valid_lmcs: tuple[LmcsData, int] | None = None  # the last checked, with its bit depth

    def add(self, unit: NalUnit, *, rereads: bool = False) -> None:
        """Takes in a VPS, SPS, PPS or APS. A repeat is not read again, unless `rereads`."""
        if unit.nal_unit_type == NalType.VPS:
            self._vps.add(unit.rbsp, rereads)
        elif unit.nal_unit_type == NalType.SPS:
            self._sps.add(unit.rbsp, rereads)
        elif unit.nal_unit_type == NalType.PPS:
            self._pps.add(unit.rbsp, rereads)
        else:
            self._aps.add(unit.rbsp, rereads)

    def check_whole(self) -> None:
        """Raises the fault of a damaged SPS or PPS, if there is one."""
        for fault in (*self._sps.faults.values(), *self._pps.faults.values()):
            raise StreamError(fault)

    def output_layer_set(self, index: int) -> set[int] | None:
        """The layers of that set of the latest VPS, if there is such a set."""
        vps = next(reversed(self._vps.sets.values()), None)
        sets = vps.output_layer_sets() if vps else []
        return sets[index] if index < len(sets) else None

    def activate(self, pps_id: int) -> PictureLayout:
        """The layout of a PPS with its SPS. It stays the same object while they do not change."""
        pps = self._pps.get(pps_id)
        sps = self._sps.get(pps.pps_seq_parameter_set_id)
        layout = self._layouts.get(pps_id)
        if layout is None or layout.pps is not pps or layout.sps is not sps:
            layout = self._layouts[pps_id] = PictureLayout(sps, pps)
        return layout

    def adaptation(self, header: SliceHeader) -> Adaptation:
        """The APSs that a slice names, as they are now. Each holds what the slice needs of it."""
        choice, picture = header.alf, header.picture_header
        chroma = cc_cb = cc_cr = lmcs = scaling_lists = None
        luma = [self._alf(aps_id, "luma_filters") for aps_id in choice.alf_aps_id_luma]
        if choice.alf_cb_enabled_flag or choice.alf_cr_enabled_flag:
            chroma = self._alf(choice.alf_aps_id_chroma, "chroma_filters")
        if choice.alf_cc_cb_enabled_flag:
            cc_cb = self._alf(choice.alf_cc_cb_aps_id, "cc_cb_filters")
        if choice.alf_cc_cr_enabled_flag:
            cc_cr = self._alf(choice.alf_cc_cr_aps_id, "cc_cr_filters")
        if header.sh_lmcs_used_flag:
            lmcs = self._lmcs(picture.ph_lmcs_aps_id, header.layout.sps.bit_depth)
        if header.sh_explicit_scaling_list_used_flag:
            scaling_lists = self._aps_of(
                ApsType.SCALING, picture.ph_scaling_list_aps_id
            ).scaling_lists
        return Adaptation(luma, chroma, cc_cb, cc_cr, lmcs, scaling_lists)

    def _aps_of(self, kind: ApsType, aps_id: int) -> Aps:
        return self._aps.get(kind << _APS_ID_BITS | aps_id)

    def _alf(self, aps_id: int, filters: str) -> AlfData:
        data = self._aps_of(ApsType.ALF, aps_id).alf
        if not (data and getattr(data, filters)):
            raise StreamError(f"ALF APS {aps_id} lacks the {filters.replace('_', ' ')} in use")
        return data

    def _lmcs(self, aps_id: int, bit_depth: int) -> LmcsData | None:
        data = self._aps_of(ApsType.LMCS, aps_id).lmcs
        if data and (data, bit_depth) != self._valid_lmcs:
            with error_context(f"LMCS APS {aps_id}"):
                data.check(bit_depth)
            self._valid_lmcs = data, bit_depth
        return data
