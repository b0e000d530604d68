"""The benchmark's registry of encoders, which each run on one thread, and of FFmpeg's decoder."""

import os
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, Protocol

from viewlab.analysis.bench.peers import BenchPoint
from viewlab.codecs.common.codec import EncoderInput
from viewlab.codecs.common.picture_records import CodedPicture
from viewlab.codecs.registry import codec_for, own_codec
from viewlab.lab.roundtrip.decoding import duration_of, measure_stream
from viewlab.lab.roundtrip.trip import round_trip
from viewlab.results.figures import summarize
from viewlab.settings.overlays import Overlay
from viewlab.settings.resolve import resolve_settings
from viewlab.settings.schema import Settings
from viewlab.studies.common.coding import Preparation
from viewlab.support.errors import CheckError
from viewlab.video.ffmpeg_codecs import encode_frames
from viewlab.video.sequence import Sequence

RANDOM_ACCESS = "random-access"
LOW_DELAY = "low-delay"
ALL_INTRA = "all-intra"
JCT3V = "jct3v"
JCT3V_3D = "3d-hevc"
JVET_RANDOM_ACCESS = "jvet-random-access"
JVET_360 = "jvet-360-vvc"

_X265_STRUCTURES = {
    RANDOM_ACCESS: "keyint=32",
    LOW_DELAY: "keyint=-1:bframes=0",
    ALL_INTRA: "keyint=1",
}
_X265_COMMON = "pools=none:frame-threads=1:info=0:log-level=none"
# x265 4.4 redefined this preset. The stored times are scaled by it, so it keeps the work of 4.3.
_X265_PRESETS = {"veryslow": "bframes=8:b-pyramid=1:rc-lookahead=40:mcstf=0:intra-64x64=0:"}
_VVENC_OPTIONS = (
    *("--InputFile={input}", "--Size={width}x{height}", "--fps={fps_fraction}"),
    *("--InputBitDepth={bit_depth}", "--InternalBitDepth={bit_depth}", "--BitstreamFile={stream}"),
    *("--QP={qp}", "--IntraPeriod={intra_period}", "--POC0IDR=1", "--PerceptQPA=0", "--Threads=0"),
)


class Contender(Protocol):
    @property
    def name(self) -> str: ...

    def encode(self, clip: Sequence, qp: int, stream: Path) -> BenchPoint:
        """Writes `stream`, and measures what is decoded from it."""


@dataclass(frozen=True)
class Viewlab:
    """viewlab's encoder, with `tools` on besides the defaults, and perhaps without depth.

    `intra_period` takes the place of the condition's.
    """

    preset: str = "reference"
    condition: str = RANDOM_ACCESS
    tools: tuple[str, ...] = ()
    drops_depth: bool = False
    intra_period: int | None = None

    @property
    def name(self) -> str:
        return f"viewlab-{self.preset}"

    def settings(self, qp: int) -> Settings:
        values = {"preset": self.preset, "qp": qp} | {f"tools.{tool}": True for tool in self.tools}
        if self.drops_depth:
            values["multiview.depth"] = False
        if self.intra_period:
            values["intra_period"] = self.intra_period
        return resolve_settings(self.condition, Overlay(values, "the benchmark"))

    def pictures(self, clip: Sequence, qp: int, threads: int = 1) -> Iterator[CodedPicture]:
        """The coded pictures of an encode that writes no file and checks nothing."""
        return own_codec(self.settings(qp)).pictures(EncoderInput(clip), threads=threads)

    def encode(self, clip: Sequence, qp: int, stream: Path) -> BenchPoint:
        result = round_trip(clip, self.settings(qp), stream).result
        return BenchPoint(result.total, result.encode_seconds, result.layers)


@dataclass(frozen=True)
class X265:
    """x265 as PyAV ships it, with the QP as its rate factor. It takes 8-bit clips."""

    program: ClassVar[str] = "x265"

    preset: str
    condition: str = RANDOM_ACCESS

    @property
    def name(self) -> str:
        return f"{self.program}-{self.preset}"

    def encode(self, clip: Sequence, qp: int, stream: Path) -> BenchPoint:
        data, seconds = self.timed_stream(clip, qp)
        stream.write_bytes(data)
        codec = codec_for(resolve_settings(self.condition))
        decoding = measure_stream(stream, codec, Preparation(clip, EncoderInput(clip)))
        return BenchPoint(summarize(decoding.pictures, duration_of(clip)), seconds)

    def timed_stream(self, clip: Sequence, qp: int) -> tuple[bytes, float]:
        """The stream, and the CPU seconds that it took."""
        parameters = _X265_PRESETS.get(self.preset, "")
        parameters += f"crf={qp}:{_X265_STRUCTURES[self.condition]}:{_X265_COMMON}"
        options = {"preset": self.preset, "tune": "psnr", "x265-params": parameters}
        start = time.process_time()
        data = b"".join(encode_frames("libx265", options, clip.format, clip.frames()))
        return data, time.process_time() - start


@dataclass(frozen=True)
class JvetPeer:
    """VVenC's `vvencFFapp` in random access at 10 bits, with or without its encoder-only tools."""

    variable: ClassVar[str] = "VIEWLAB_VVENC"  # which names the program
    intra_period: ClassVar[int] = 32

    preset: str
    prefilters: bool = False

    @property
    def name(self) -> str:
        return f"vvenc-{self.preset}" + "-prefilter" * self.prefilters

    @classmethod
    def program(cls) -> str | None:
        named = os.environ.get(cls.variable)
        return str(Path(named).absolute()) if named and os.sep in named else named or None

    def encode(self, clip: Sequence, qp: int, stream: Path) -> BenchPoint:
        command = [self.program(), f"--preset={self.preset}", *_VVENC_OPTIONS]
        command += [] if self.prefilters else ["--MCTF=0", "--BIM=0"]
        values = {
            "qp": qp,
            "bit_depth": 10,
            "intra_period": self.intra_period,
            "encoder": {"kind": "command", "codec": "vvc", "command": command},
        }
        settings = resolve_settings(RANDOM_ACCESS, Overlay(values, self.variable))
        result = round_trip(clip, settings, stream).result
        return BenchPoint(result.total, result.encode_seconds)


# Each of our settings under JVET's conditions, and the peer that it is held against.
JVET_MATCHES = tuple(
    (Viewlab(preset, JVET_RANDOM_ACCESS, tools, intra_period=JvetPeer.intra_period), peer)
    for preset, tools, peer in (
        ("thorough", (), JvetPeer("medium")),
        ("reference", (), JvetPeer("medium")),
        ("fast", (), JvetPeer("fast")),
        ("reference", ("temporal_filter", "adaptive_qp"), JvetPeer("medium", prefilters=True)),
    )
)

PEER = X265("medium")
# Timed both here and beside HM, so it tells how much slower this machine is than that one.
YARDSTICK = X265("veryslow")


FOREIGN_STREAMS = (
    "hm_random_access.hevc",
    "kvazaar_akiyo.hevc",
    "turing_akiyo.hevc",
    "libde265_paris_wavefront.hevc",
    "nokia_b019.hevc",
)
# The folder of the conformance streams in VIEWLAB_DATA has FFmpeg's name for their codec.
CONFORMANCE_CODEC = "vvc"


def decode_with_ffmpeg(data: bytes, codec: str = "hevc", **options: str) -> int:
    """Decodes a stream on one thread, and returns the number of its pictures."""
    import av

    decoder = av.CodecContext.create(codec, "r")
    assert isinstance(decoder, av.VideoCodecContext)
    decoder.thread_count = 1
    decoder.options = {**options}
    try:
        packets = [*decoder.parse(data), *decoder.parse(None), None]
        return sum(len(decoder.decode(packet)) for packet in packets)
    except av.FFmpegError as error:
        raise CheckError(f"FFmpeg refuses the stream: {error.strerror}") from error
