"""One run of the fuzzer on VVC: its number picks a stream, the damage, and the reader."""

import zlib
from dataclasses import replace
from functools import partial

import viewlab
from fuzz.damage import damaged_bytes, damaged_list, noise
from fuzz.suite import Suite, checksum
from fuzz.vvc_drawn import drawn_stream
from fuzz.vvc_forgiving import forgiving_slices
from fuzz.vvc_headers import ParsedStream
from helpers.vvc_headers import END_OF_SEQUENCE, joined, nal_units
from viewlab.codecs.vvc.syntax.nal import NalType

SHARES = {
    "drawn_headers": 30,
    "slice_data": 25,
    "headers": 18,
    "nal_units": 15,
    "inspection": 4,
    "two_threads": 4,
    "trace_and_extract": 4,
}


class VvcTargets(Suite):
    shares, suffix = SHARES, ".vvc"

    def __init__(self, seeds, scratch):
        super().__init__(scratch)
        self._streams = [
            ParsedStream(nal_units(path.read_bytes())) for path in sorted(seeds.glob("*.vvc"))
        ]

    def drawn_headers(self, draw):
        return _decoded(self._saved(joined(self._drawn(draw))))

    def slice_data(self, draw):
        return _decoded(self._saved(joined(self._noisy(draw))))

    def headers(self, draw):
        change = draw.choice((bytes, partial(_partly_noise, draw)))
        return _decoded(self._saved(joined(draw.choice(self._streams).scrambled(draw, change))))

    def nal_units(self, draw):
        stream = self._saved(self._damaged_stream(draw))
        if draw.random() < 0.3:
            output, checks = self._output("decoded.y4m"), draw.random() < 0.5
            return viewlab.decode_to_file(stream, output, check_hashes=checks)
        return _decoded(stream)

    def inspection(self, draw):
        units = draw.choice((self._drawn, self._noisy))(draw)
        stream = self._saved(joined(of for of in units if of.nal_unit_type != NalType.SUFFIX_SEI))
        with forgiving_slices():
            return checksum(
                map(self._note_tools, viewlab.inspect(stream, samples=draw.random() < 0.5))
            )

    def two_threads(self, draw):
        """They must give the pictures and the error that one thread gives."""
        make = draw.choice((self._drawn, self._noisy, None))
        stream = self._saved(joined(make(draw)) if make else self._damaged_stream(draw))
        value, message = outcome = _outcome(stream, threads=2)
        assert outcome == _outcome(stream, threads=1)
        if message:
            raise viewlab.StreamError(message)
        return value

    def trace_and_extract(self, draw):
        if draw.random() < 0.5:
            stream = self._saved(joined(draw.choice(self._streams).scrambled(draw, bytes)))
        else:
            stream = self._saved(self._damaged_stream(draw))
        if draw.random() < 0.7:
            return sum(len(list(unit.lines())) for unit in viewlab.trace_headers(stream))
        viewlab.extract(stream, output := self._output("part.vvc"), "texture0")
        return zlib.crc32(output.read_bytes())

    def _drawn(self, draw):
        return drawn_stream(draw, partial(_noise, draw))

    def _noisy(self, draw):
        return draw.choice(self._streams).with_data(partial(_partly_noise, draw))

    def _damaged_stream(self, draw):
        units = draw.choice(self._streams).units
        for _ in range(draw.choice((1, 1, 2, 3))):
            units = list(units)
            unit = units[at := draw.randrange(len(units))]
            match draw.randrange(6):
                case 0 | 1:
                    units = damaged_list(draw, units, draw.choice(self._streams).units)
                case 2:
                    field, limit = draw.choice(
                        (("nal_unit_type", 32), ("nuh_layer_id", 3), ("temporal_id", 7))
                    )
                    units[at] = replace(unit, **{field: draw.randrange(limit)})
                case 3:
                    units.insert(at, END_OF_SEQUENCE)
                case _:
                    units[at] = replace(unit, rbsp=damaged_bytes(draw, unit.rbsp))
        return damaged_bytes(draw, joined(units)) if draw.random() < 0.15 else joined(units)


def _noise(draw):
    """It starts as an arithmetic code may."""
    return bytes([draw.randrange(0xFF)]) + noise(draw, 300)


def _partly_noise(draw, data):
    kept = draw.choice((0, 0, len(data), draw.randrange(len(data))))
    return data if kept == len(data) else data[:kept] + _noise(draw)


def _decoded(stream):
    with forgiving_slices():
        return checksum(viewlab.decode(stream, check_hashes=False))


def _outcome(stream, threads):
    """The checksum of the pictures before the error, and its message if there is one."""
    pictures = []
    try:
        with forgiving_slices():
            pictures += viewlab.decode(stream, check_hashes=False, threads=threads)
    except viewlab.ViewlabError as error:
        return checksum(pictures), str(error)
    return checksum(pictures), None
