"""Writes a stream's headers again with some values changed, and all that follows kept in step.

A flipped bit in a parameter set usually makes the next header unreadable. This way, unusual
values get past the parser and reach the kernels.
"""

import pickle
from contextlib import suppress
from dataclasses import replace
from functools import partial

from viewlab.codecs.common.coder import Writer
from viewlab.codecs.hevc.syntax.nal import NalType, is_parameter_set, is_slice
from viewlab.codecs.hevc.syntax.parameter_sets import ParameterSets
from viewlab.codecs.hevc.syntax.pps import code_pps, read_pps
from viewlab.codecs.hevc.syntax.slice_header import code_slice_header, read_slice_segment
from viewlab.codecs.hevc.syntax.sps import code_sps, read_sps
from viewlab.codecs.hevc.syntax.vps import code_vps, read_vps
from viewlab.support.errors import StreamError

_DESCRIPTIONS = {NalType.VPS: code_vps, NalType.SPS: code_sps, NalType.PPS: code_pps}
_SLICES = None


class Scrambler(Writer):
    """Changes a share of the values, and bends the others to fit."""

    def __init__(self, draw, share):
        super().__init__()
        self._draw, self._share = draw, share

    def u(self, name, value, bits):
        if bits == 1:
            return super().u(name, value ^ (self._draw.random() < self._share), bits)
        return super().u(name, self._pick(value, 0, (1 << bits) - 1), bits)

    def ue(self, name, value, low, high):
        self._overstep(super().ue, name, (max(low - 1, 0), high + 1, 2**32 - 2))
        return super().ue(name, self._pick(value, low, high), low, high)

    def se(self, name, value, low, high):
        self._overstep(super().se, name, (low - 1, high + 1, 1 - 2**31))
        return super().se(name, self._pick(value, low, high), low, high)

    def infer(self, name, value, implied):
        return implied

    def repeat(self, name, items, count, blank):
        items[:] = items[:count] + [blank() for _ in range(count - len(items))]
        return items

    def _pick(self, value, low, high):
        if self._draw.random() < self._share * 2:
            near = value + self._draw.choice((-16, -8, -2, -1, 1, 1, 2, 8, 16))
            value = self._draw.choice((near, near, near, low, high, self._draw.randint(low, high)))
        return min(max(value, low), high)

    def _overstep(self, write, name, values):
        if self._draw.random() < self._share / 16:
            value = self._draw.choice(values)
            write(name, value, value, value)
            raise StreamError(name)


class ParsedStream:
    def __init__(self, units):
        self.units = units
        sets, sub_layers, header, self._parsed = ParameterSets(), {}, None, []
        for unit in units:
            kind, structure, data = unit.nal_unit_type, None, b""
            if kind == NalType.VPS:
                structure = read_vps(unit.rbsp)
                sub_layers[0] = structure.vps_max_sub_layers_minus1
            elif kind == NalType.SPS:
                structure = read_sps(unit.rbsp, unit.nuh_layer_id, sub_layers)
            elif kind == NalType.PPS:
                structure = read_pps(unit.rbsp)
            elif is_slice(kind):
                activate = partial(sets.activate, layer_id=unit.nuh_layer_id)
                structure, data = header, data = read_slice_segment(unit, activate, header)
            if is_parameter_set(kind):
                sets.add(unit)
            self._parsed.append((pickle.dumps(structure), data))

    def scrambled(self, draw, change_data):
        """The units, with `change_data` applied to each slice's data."""
        kinds = draw.sample((*_DESCRIPTIONS, NalType.PPS, _SLICES), draw.choice((0, 1, 1, 2, 3)))
        share, sets, units = draw.choice((0.005, 0.02, 0.02, 0.06)), ParameterSets(), []
        for unit, (pickled, data) in zip(self.units, self._parsed, strict=True):
            kind = unit.nal_unit_type
            if is_slice(kind):
                coder = Scrambler(draw, share if _SLICES in kinds else 0)
                activate = partial(sets.activate, layer_id=unit.nuh_layer_id)
                describe = partial(code_slice_header, nal_unit_type=kind, activate=activate)
                unit = replace(unit, rbsp=written(coder, describe, pickled) + change_data(data))
            elif kind in kinds:
                coder = Scrambler(draw, share)
                written(coder, _DESCRIPTIONS[kind], pickled)
                Writer.u(coder, "trailing bits", 0x80, 8)
                unit = replace(unit, rbsp=coder.to_bytes())
            if is_parameter_set(kind):
                with suppress(StreamError):
                    sets.add(unit)
            units.append(unit)
        return units


def written(coder, describe, pickled):
    """Up to the value at fault, if there is one. The decoder is the one to judge the result."""
    try:
        describe(coder, pickle.loads(pickled))
    except (StreamError, LookupError, ValueError):
        Writer.u(coder, "filler", 0xFF, 8)
    return coder.to_bytes()
