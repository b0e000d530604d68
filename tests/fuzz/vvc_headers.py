"""Writes a VVC stream's headers again with some values changed, as `headers` does for HEVC."""

import pickle
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import partial

from fuzz.headers import Scrambler, written
from viewlab.codecs.common.coder import Writer
from viewlab.codecs.vvc.syntax.aps import code_aps, read_aps
from viewlab.codecs.vvc.syntax.nal import PARAMETER_SET_TYPES, SLICE_TYPES, NalType
from viewlab.codecs.vvc.syntax.parameter_sets import ParameterSets
from viewlab.codecs.vvc.syntax.picture_header import code_picture_header, read_picture_header
from viewlab.codecs.vvc.syntax.pps import code_pps, read_pps
from viewlab.codecs.vvc.syntax.slice_header import code_slice_header, read_slice
from viewlab.codecs.vvc.syntax.sps_coding import code_sps, read_sps
from viewlab.support.errors import StreamError

_SETS = {
    NalType.SPS: (read_sps, code_sps),
    NalType.PPS: (read_pps, code_pps),
    NalType.PREFIX_APS: (read_aps, code_aps),
}
_PICTURES = None


class _Scrambler(Scrambler):
    def flag(self, name, value):
        if name == "sh_picture_header_in_slice_header_flag":  # it says which units there are
            return Writer.u(self, name, value, 1)
        return super().flag(name, value)


class ParsedStream:
    def __init__(self, units):
        self.units = units
        sets, picture, self._parsed = ParameterSets(), None, []
        for unit in units:
            kind, structure, data = unit.nal_unit_type, None, b""
            if kind in _SETS:
                structure = _SETS[kind][0](unit.rbsp)
            elif kind == NalType.PICTURE_HEADER:
                picture = read_picture_header(unit.rbsp, sets.activate)
                structure = _without_layout(picture)
            elif kind in SLICE_TYPES:
                structure, data = read_slice(unit, sets.activate, picture)
                structure.picture_header = _without_layout(structure.picture_header)
            if kind in PARAMETER_SET_TYPES:
                sets.add(unit)
            self._parsed.append((pickle.dumps(structure), data))

    def with_data(self, change_data):
        """The units, with `change_data` applied to each slice's data."""
        return [
            replace(unit, rbsp=unit.rbsp[: -len(data)] + change_data(data)) if data else unit
            for unit, (_, data) in zip(self.units, self._parsed, strict=True)
        ]

    def scrambled(self, draw, change_data):
        """Likewise, and with changes to the headers of one to three kinds."""
        kinds = draw.sample((*_SETS, _PICTURES), draw.choice((1, 1, 2, 3)))
        share, rewriter, units = draw.choice((0.005, 0.02, 0.02, 0.06)), _Rewriter(), []
        for unit, (pickled, data) in zip(self.units, self._parsed, strict=True):
            kind = unit.nal_unit_type
            coder = _Scrambler(
                draw, share if (kind if kind in _SETS else _PICTURES) in kinds else 0
            )
            if kind in SLICE_TYPES:
                describe = partial(rewriter.code_slice, kind)
                unit = replace(unit, rbsp=written(coder, describe, pickled) + change_data(data))
            elif kind in kinds or kind == NalType.PICTURE_HEADER:
                written(coder, _SETS[kind][1] if kind in _SETS else rewriter.code_picture, pickled)
                Writer.u(coder, "trailing bits", 0x80, 8)
                unit = replace(unit, rbsp=coder.to_bytes())
            if kind in (NalType.SPS, NalType.PPS):
                with suppress(StreamError):
                    rewriter.sets.add(unit)
            units.append(unit)
        return units


def _without_layout(picture_header):
    """Writing sets it anew, and it is slow to unpickle."""
    header = copy(picture_header)
    header.layout = None
    return header


class _Rewriter:
    """Codes each header in the light of those before it, as they have been changed."""

    def __init__(self):
        self.sets, self._picture = ParameterSets(), None

    def code_picture(self, coder, header):
        self._picture = None
        code_picture_header(coder, header, self.sets.activate)
        self._picture = header

    def code_slice(self, kind, coder, header):
        if not header.sh_picture_header_in_slice_header_flag:
            if self._picture is None:
                raise StreamError("its picture header could not be written")
            header.picture_header = self._picture
        code_slice_header(coder, header, kind, self.sets.activate)
