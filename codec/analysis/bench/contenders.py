"""The encoders that the benchmark runs, each on one thread."""

import time
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from viewlab.analysis.bench.peers import Point
from viewlab.lab.roundtrip.decoding import duration_of, measure_stream
from viewlab.lab.roundtrip.own_encoder import encode_and_measure
from viewlab.results.figures import summarize
from viewlab.settings import Overlay, Settings, resolve_settings
from viewlab.video.ffmpeg_codecs import encode_frames
from viewlab.video.sequence import Sequence

RANDOM_ACCESS = "random-access"
LOW_DELAY = "low-delay"
ALL_INTRA = "all-intra"
JCT3V = "jct3v"

_X265_STRUCTURES = {
    RANDOM_ACCESS: "keyint=32",
    LOW_DELAY: "keyint=-1:bframes=0",
    ALL_INTRA: "keyint=1",
}
_X265_COMMON = "pools=none:frame-threads=1:info=0:log-level=none"


class Contender(Protocol):
    @property
    def name(self) -> str: ...

    def encode(self, clip: Sequence, qp: int, stream: Path) -> Point:
        """Writes `stream`, and measures what is decoded from it."""


@dataclass(frozen=True)
class Viewlab:
    """`tools` are switched on besides the defaults. `drops_depth` codes the texture alone."""

    preset: str = "reference"
    condition: str = RANDOM_ACCESS
    tools: tuple[str, ...] = ()
    drops_depth: bool = False

    @property
    def name(self) -> str:
        return f"viewlab-{self.preset}"

    def settings(self, qp: int) -> Settings:
        values = {"preset": self.preset, "qp": qp} | {f"tools.{tool}": True for tool in self.tools}
        if self.drops_depth:
            values["multiview.depth"] = False
        return resolve_settings(self.condition, Overlay(values, "the benchmark"))

    def encode(self, clip: Sequence, qp: int, stream: Path) -> Point:
        result, _ = encode_and_measure(clip, self.settings(qp), stream)
        return Point(result.total, result.encode_seconds, result.layers)


@dataclass(frozen=True)
class X265:
    """x265 as PyAV ships it, with the QP as its rate factor. It takes 8-bit clips."""

    preset: str
    condition: str = RANDOM_ACCESS

    @property
    def name(self) -> str:
        return f"x265-{self.preset}"

    def encode(self, clip: Sequence, qp: int, stream: Path) -> Point:
        data, seconds = self.timed_stream(clip, qp)
        stream.write_bytes(data)
        return Point(summarize(measure_stream(stream, clip).pictures, duration_of(clip)), seconds)

    def timed_stream(self, clip: Sequence, qp: int) -> tuple[bytes, float]:
        """The stream, and the CPU seconds that it took."""
        parameters = f"crf={qp}:{_X265_STRUCTURES[self.condition]}:{_X265_COMMON}"
        options = {"preset": self.preset, "tune": "psnr", "x265-params": parameters}
        start = time.process_time()
        data = b"".join(encode_frames("libx265", options, clip.format, clip.frames()))
        return data, time.process_time() - start
