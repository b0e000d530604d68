"""One run of the fuzzer: its number picks a file, the damage, and the reader that meets it."""

import shutil
import zlib
from contextlib import suppress
from dataclasses import replace

import viewlab
from fuzz.damage import damaged_bytes, damaged_list, noise
from fuzz.forgiving import forgiving_fields, forgiving_slices
from fuzz.headers import ParsedStream
from fuzz.suite import Suite, checksum
from helpers.foreign_streams import joined, nal_units
from viewlab.codecs.hevc.syntax.nal import NalType
from viewlab.studies.hybrid.receiver import SIDE_STREAM, Receiver, SideDecoder
from viewlab.studies.hybrid.side_stream import intact_packets

# Of the runs, in percent.
SHARES = {
    "slice_data": 35,
    "headers": 15,
    "nal_units": 15,
    "trace_and_extract": 8,
    "container": 3,
    "side_fields": 8,
    "side_stream": 4,
    "y4m": 12,
}

_Y4M_WORDS = (
    *("W", "H", "W0", "W1", "H3", "W-6", "W16385", "H99999999999", "W" + "9" * 5000, "W\u0663"),
    *("F", "F0:0", "F1:0", "F:", "F1e999:1", "Fnan", "F" + "9" * 900 + ":1", "F30000:1001"),
    *("C", "C420p16", "C422", "C444p12", "C411", "Cmono", "Cmono16", "C444alpha", "C420p9"),
    *("It", "Im", "I?", "A0:0", "X", "XYSCSS=444", "XCOLORRANGE=FULL", "FRAME", "\n", "\r"),
)


class Targets(Suite):
    """HEVC, 3D-HEVC, the side stream and Y4M."""

    shares, suffix = SHARES, ".hevc"

    def __init__(self, seeds, scratch):
        super().__init__(scratch)
        self._streams = [
            ParsedStream(nal_units(path.read_bytes())) for path in sorted(seeds.glob("*.hevc"))
        ]
        self._movie = (seeds / "movie.mp4").read_bytes()
        self._clips = [path.read_bytes() for path in sorted(seeds.glob("*.y4m"))]
        self._broadcasts = [
            (folder, list(Receiver(folder).pictures())) for folder in sorted(seeds.glob("*.hybrid"))
        ]

    def slice_data(self, draw):
        def change(data):
            kept = draw.choice((0, 0, len(data), draw.randrange(len(data))))
            return data if kept == len(data) else data[:kept] + noise(draw, 600)

        stream = self._saved(joined(draw.choice(self._streams).scrambled(draw, change)))
        with forgiving_slices(draw):
            if draw.random() < 0.9:
                return checksum(viewlab.decode(stream, check_hashes=False))
            units = nal_units(stream.read_bytes())
            unhashed = [unit for unit in units if unit.nal_unit_type != NalType.SUFFIX_SEI]
            return checksum(
                map(
                    self._note_tools, viewlab.inspect(joined(unhashed), samples=draw.random() < 0.5)
                )
            )

    def headers(self, draw):
        stream = joined(draw.choice(self._streams).scrambled(draw, bytes))
        return checksum(viewlab.decode(self._saved(stream), check_hashes=draw.random() < 0.3))

    def nal_units(self, draw):
        stream = self._saved(self._damaged_stream(draw))
        if draw.random() < 0.3:
            return viewlab.decode_to_file(stream, self._output("{layer}.y4m"), check_hashes=False)
        with forgiving_slices(draw):
            return checksum(viewlab.decode(stream, check_hashes=False))

    def trace_and_extract(self, draw):
        scrambled = joined(draw.choice(self._streams).scrambled(draw, bytes))
        stream = self._saved(draw.choice((scrambled, self._damaged_stream(draw))))
        if draw.random() < 0.4:
            return sum(len(list(unit.lines())) for unit in viewlab.trace_headers(stream))
        layers = draw.choice(
            ("texture0", "texture0,texture1", "texture0,depth0", "texture0,depth0,texture2,depth2")
        )
        viewlab.extract(stream, output := self._output("part.hevc"), layers)
        return zlib.crc32(output.read_bytes())

    def container(self, draw):
        cut = self._movie.index(draw.choice((b"mdat", b"hvcC", b"hvcC", b"stts", b"stsz")))
        movie = self._movie[:cut] + damaged_bytes(draw, self._movie[cut:])
        return checksum(viewlab.decode(self._saved(movie)))

    def side_fields(self, draw):
        folder, pictures = draw.choice(self._broadcasts)
        packets = intact_packets((folder / SIDE_STREAM).read_bytes())
        fields = [
            draw.choice((noise(draw, 300), damaged_bytes(draw, packet.coded_field)))
            for packet in packets
        ]
        decoder = SideDecoder(
            replace(packet, coded_field=field)
            for packet, field in zip(packets, fields, strict=True)
        )
        with forgiving_fields():
            for index, picture in enumerate(pictures):
                with suppress(viewlab.CheckError):
                    decoder.receive(index, picture.left, picture.right)
        return 0

    def side_stream(self, draw):
        (folder, _), (other, _) = draw.choice(self._broadcasts), draw.choice(self._broadcasts)
        packets, strangers = (
            [packet.to_bytes() for packet in intact_packets((each / SIDE_STREAM).read_bytes())]
            for each in (folder, other)
        )
        if draw.random() < 0.3:
            packets = damaged_list(draw, packets, strangers)
        at = draw.randrange(len(packets))
        packets[at] = damaged_bytes(draw, packets[at])
        if draw.random() < 0.7:
            packets[at] = packets[at][:-4] + zlib.crc32(packets[at][:-4]).to_bytes(4)
        copy = shutil.copytree(folder, self._scratch / "hybrid", dirs_exist_ok=True)
        (copy / SIDE_STREAM).write_bytes(b"".join(packets))
        return viewlab.hybrid_decode(copy, self._output("right.y4m"))

    def y4m(self, draw):
        header, body = draw.choice(self._clips).split(b"\n", 1)
        words = header.split()
        for _ in range(draw.randrange(3)):
            words.insert(draw.randint(1, len(words)), draw.choice(_Y4M_WORDS).encode())
        clip = b" ".join(words) + b"\n" + body
        path = self._saved(damaged_bytes(draw, clip) if draw.random() < 0.6 else clip, ".y4m")
        return sum(frame.width for frame in viewlab.open_sequence(path).frames())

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
                        (("nal_unit_type", 41), ("nuh_layer_id", 5), ("temporal_id", 7))
                    )
                    units[at] = replace(unit, **{field: draw.randrange(limit)})
                case 3:
                    units.insert(at, replace(unit, nal_unit_type=NalType.END_OF_SEQUENCE, rbsp=b""))
                case _:
                    units[at] = replace(unit, rbsp=damaged_bytes(draw, unit.rbsp))
        return damaged_bytes(draw, joined(units)) if draw.random() < 0.15 else joined(units)
