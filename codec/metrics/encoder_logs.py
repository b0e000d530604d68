"""Reads the summaries that HM, HTM, VTM and VVenC print, as their own printing code words them."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import PureWindowsPath
from typing import NamedTuple

# VVenC starts most lines with its name and a level, and one kind of line lacks the space.
_PREFIX = re.compile(r"^vvenc\w* ?\[\w+\]:", re.MULTILINE)
_BANNER = re.compile(
    r"[ \t]*+(\S+ )?\S*(HM|HTM|VTM) (software: )?Encoder\b|[ \t]*+vvenc\w*: .*\bEncoder\b",
    re.IGNORECASE,
)
_PICTURE = re.compile(r"[ \t]*+(Layer +(?P<htm>\d+) +)?POC +-?\d+ (LId: *(?P<vtm>\d+))?")
# A decoder's lines, which may follow in the same file, start alike but give no size.
_PICTURE_SIZE = re.compile(r"\d +bits\b")
_INPUT = re.compile(r"\s*Input +File( 0)? *: *(?P<path>\S.*?)\s*$")
_LOSSLESS_PICTURE = re.compile(r"\[Y +999\.99")
_LAYER_LIST = re.compile(
    r"\s*(?P<key>NuhLayerId|TargetEncLayerIdList|AuxId|Depth ?(Layer)?Flag) *:(?P<values>[ \d]+)$"
)
_FORMAT = re.compile(r"\s*Real +Format *: *(?P<size>\d+x\d+)\D(.*?\s)?(?P<rate>[\d./]+) ?Hz")
# HTM names the layer after the dashes. VTM names it on a line of its own, which may precede them.
_TITLE = re.compile(r"\s*SUMMARY (?P<interlaced>INTERLACED )?-+(?P<rest>.*)")
_LAYER = re.compile(r"\s*LayerId +(?P<id>\d+)\s*$")
_HEADER = re.compile(r"Total Frames *\|(?P<titles>.*)")
# The letter is `a` for all pictures, and VTM adds the number of any layer but the first. The table
# is repeated for I, P and B slices, and by VTM for weighted PSNR.
_ROW = re.compile(
    r"\s*+(Average:)?\s*(?P<frames>\d+)\s+(?P<kind>[aipbw])(?P<layer>\d*)\s+(?P<figures>.*)"
)
_QP = re.compile(r"\s*QP +: *(?P<qp>-?\d+(\.\d+)?)")
_BIT_DEPTH = re.compile(r"\s*Internal bit depth *: *\(Y: *(?P<bits>\d+)")
# VTM and VVenC give the CPU's time first, and then the clock's.
_TIME = re.compile(r"^\s*Total Time: *(?P<seconds>\d+(\.\d+)?) sec", re.MULTILINE)
_DECODER_BANNER = re.compile(r"(HM|HTM|VTM) (software: )?Decoder\b", re.IGNORECASE)
_HM_VERSION = re.compile(r"HM (?:software: Encoder )?Version \[(\d+)\.(\d+)")
_LAST_HM_WITHOUT_START_CODES = 16, 14  # JCTVC-Z0038 added them to its rates
_START_OF_A_LOG = re.compile(f"^(?:{_BANNER.pattern}|{_PICTURE.pattern})", re.M | re.I)
_START_CHARACTERS = 1 << 16


class Summary(NamedTuple):
    """One layer's row. `figures` holds the text under each title."""

    line: int
    frames: int
    figures: dict[str, str]

    def figure(self, title: str) -> float:
        """The number under a title. Raises ValueError if there is none."""
        text = self.figures.get(title)
        with suppress(ValueError):
            if math.isfinite(figure := float(text or "")):
                return figure
        raise ValueError(
            f"line {self.line}: expected a number under {title}, not {text or 'nothing'}"
        )


@dataclass
class LoggedEncode:
    """One encode in a log, with its `summaries` by layer id.

    `format` has the size and the frame rate, and `input` the source's name, if the log says them.
    """

    line: int
    summaries: dict[int, Summary] = field(default_factory=dict)
    format: dict[str, str] = field(default_factory=dict)
    input: str = ""
    has_lossless_pictures: bool = False
    is_htm: bool = False
    lacks_start_codes: bool = False  # in its rates
    qp: float | None = None
    bit_depth: int | None = None
    encode_seconds: float | None = None
    decode_seconds: float | None = None  # of a decoder whose log follows
    layer_lists: dict[str, list[int]] = field(default_factory=dict)
    layers_with_pictures: set[int] = field(default_factory=set)

    def textures(self) -> list[Summary]:
        """The layers that are neither depth nor alpha, or all if there are no others."""
        lists = self.layer_lists
        flags = [lists[key] for key in ("depth", "AuxId") if key in lists]
        if self.is_htm and len(self.summaries) > 1 and not flags:
            raise ValueError(
                f"the encode that starts at line {self.line} does not say which layers are depth; "
                "keep its DepthLayerFlag or AuxId line"
            )
        others = {
            layer for own in flags for layer, flag in zip(self._ids(), own, strict=False) if flag
        }
        found = [summary for layer, summary in self.summaries.items() if layer not in others]
        return found or list(self.summaries.values())

    def lossless_warnings(self) -> list[str]:
        warnings = []
        if self.has_lossless_pictures:
            warnings.append("some pictures have no error, and enter the mean PSNR as 999.99 dB")
        if any(of.figures.get("Y-Lossless", "0") != "0" for of in self.textures()):
            warnings.append("some pictures have no error, and are left out of the mean PSNR")
        return warnings

    def check_finished(self) -> None:
        announced = self.layer_lists.get("TargetEncLayerIdList", self._ids())
        expected = {*announced, *self.layers_with_pictures}
        start = f"the encode that starts at line {self.line}"
        if not self.summaries:
            raise ValueError(f"{start} is unfinished: it has no summary")
        if missing := expected - self.summaries.keys():
            raise ValueError(f"{start} is unfinished: it has no summary of layer {min(missing)}")
        if announced and (surplus := self.summaries.keys() - set(announced)):
            raise ValueError(f"{start} sums up layer {min(surplus)}, which it does not announce")

    def _ids(self) -> list[int]:
        count = max(map(len, self.layer_lists.values()), default=0)
        return self.layer_lists.get("NuhLayerId", list(range(count)))


def is_encoder_log(text: str) -> bool:
    return bool(_START_OF_A_LOG.search(text[:_START_CHARACTERS]) or _HEADER.search(text))


def decoding_seconds(text: str) -> float | None:
    """The time in a log of HM's, HTM's or VTM's decoder, or None if it is no finished one."""
    banner = _DECODER_BANNER.search(text)
    time = _TIME.search(text, banner.end()) if banner else None
    return float(time["seconds"]) if time else None


def read_encodes(text: str) -> list[LoggedEncode]:
    """Reads a log's encodes. Raises ValueError for an unfinished or unknown summary."""
    reader = _Reader(_PREFIX.sub("", text).split("\n"))
    for number in range(1, len(reader.lines) + 1):
        reader.read(number)
    encodes = reader.encodes or [LoggedEncode(1)]
    for encode in encodes:
        encode.check_finished()
    return encodes


class _Reader:
    """Reads a log by lines. It may be cut down to its summaries, and have no banners."""

    def __init__(self, lines: list[str]) -> None:
        self.lines = lines
        self.encodes: list[LoggedEncode] = []
        self._layer: int | None = None
        self._is_interlaced = False
        self._is_decoding = False

    def read(self, number: int) -> None:
        line = self.lines[number - 1]
        if _BANNER.match(line):
            version = _HM_VERSION.search(line)
            is_old = version and (*map(int, version.groups()),) <= _LAST_HM_WITHOUT_START_CODES
            self.encodes.append(LoggedEncode(number, lacks_start_codes=bool(is_old)))
            self._layer, self._is_decoding = None, False
        elif (match := _PICTURE.match(line)) and _PICTURE_SIZE.search(line):
            encode = self._unfinished_encode(number)
            encode.has_lossless_pictures |= bool(_LOSSLESS_PICTURE.search(line))
            if layer := match["htm"] or match["vtm"]:
                encode.layers_with_pictures.add(int(layer))
        elif match := _LAYER_LIST.match(line):
            key = "depth" if match["key"].startswith("Depth") else match["key"]
            self._unfinished_encode(number).layer_lists[key] = [*map(int, match["values"].split())]
        elif match := _FORMAT.match(line):
            stated = {"picture size": match["size"], "frame rate": match["rate"]}
            self._unfinished_encode(number).format = stated
        elif match := _INPUT.match(line):
            self._unfinished_encode(number).input = PureWindowsPath(match["path"]).stem
        elif match := _LAYER.match(line):
            self._layer = int(match["id"])
        elif match := _TITLE.match(line):
            self._read_title(match, number)
        elif match := _HEADER.search(line):
            self._read_row(match["titles"].split(), number + 1)
        elif self.encodes:
            self._read_detail(line, self.encodes[-1])

    def _read_detail(self, line: str, encode: LoggedEncode) -> None:
        if _DECODER_BANNER.search(line):
            self._is_decoding = True
        elif match := _TIME.match(line):
            if self._is_decoding:
                encode.decode_seconds = float(match["seconds"])
            elif encode.encode_seconds is None:
                encode.encode_seconds = float(match["seconds"])
        elif (match := _QP.match(line)) and not encode.summaries:
            encode.qp = float(match["qp"])
        elif (match := _BIT_DEPTH.match(line)) and not encode.summaries:
            encode.bit_depth = int(match["bits"])

    def _unfinished_encode(self, number: int) -> LoggedEncode:
        if not self.encodes or self.encodes[-1].summaries:
            self.encodes.append(LoggedEncode(number))
            self._layer = None
        return self.encodes[-1]

    def _read_title(self, title: re.Match[str], number: int) -> None:
        self._is_interlaced = bool(title["interlaced"])
        if layer := _LAYER.match(title["rest"]):
            self._layer = int(layer["id"])
            encode = self._encode_for(self._layer, number)
            encode.is_htm = encode.lacks_start_codes = True
        elif rest := title["rest"].strip():
            raise ValueError(f"line {number}: cannot tell which layer {rest!r} is")

    def _encode_for(self, layer: int, number: int) -> LoggedEncode:
        if not self.encodes or (layer in self.encodes[-1].summaries and not self._is_interlaced):
            self.encodes.append(LoggedEncode(number))
        return self.encodes[-1]

    def _read_row(self, titles: list[str], number: int) -> None:
        row = _ROW.match("".join(self.lines[number - 1 : number]))
        if row and row["kind"] != "a":
            return
        figures = row["figures"].split() if row else []
        # A line that has no end may have lost figures, or the digits of its last one.
        if number >= len(self.lines) and not _looks_whole(figures, titles):
            raise ValueError(f"is unfinished: it ends within the summary at line {number}")
        if not row or len(figures) != len(titles):
            raise ValueError(f"line {number}: expected a figure under each of {' '.join(titles)}")
        layer = int(row["layer"]) if row["layer"] else self._layer or 0
        # The summary of an interlaced encode's frames replaces that of its fields.
        summary = Summary(number, int(row["frames"]), dict(zip(titles, figures, strict=True)))
        self._encode_for(layer, number - 1).summaries[layer] = summary
        self._is_interlaced = self._is_decoding = False


def _looks_whole(figures: list[str], titles: list[str]) -> bool:
    return len(figures) == len(titles) > 0 and bool(re.search(r"\.\d{4}", figures[-1]))
