"""What an encoder says of each picture, with its samples and without, and files of the latter."""

import hashlib
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import IO

import numpy as np
from numpy.typing import NDArray

from viewlab.support.stopwatch import Stopwatch
from viewlab.video.frame import Frame

Decisions = dict[str, NDArray[np.void]]  # the tables of a search's journal, by name


@dataclass(frozen=True)
class CodedPicture:
    """A picture as one of viewlab's encoders gives it out."""

    layer: str
    index: int  # in display order
    slice_type: str
    qp: int
    data: bytes  # Annex B, with any parameter sets before it and its hash after it
    bits: int  # of `data` without the hash
    reconstruction: Frame
    tool_samples: dict[str, int]  # luma samples, for each block-level tool that acts on the layer
    predicted_samples: dict[str, int]  # luma samples, by what they are predicted from
    disparities: NDArray[np.int16] | None  # x, y and source of each 8x8 block, if derived
    decisions: Decisions | None = None


@dataclass(frozen=True)
class Fingerprint:
    """Identifies a picture's samples and the bytes that code it."""

    layer: str
    index: int
    samples_md5: str
    bytes_md5: str

    @property
    def name(self) -> str:
        return f"{self.layer} picture {self.index}"


@dataclass(frozen=True)
class PictureRecord:
    """A `CodedPicture` without its samples. `seconds` is the CPU time since the picture before."""

    layer: str
    index: int
    width: int
    height: int
    samples_md5: str
    bits: int
    tool_samples: dict[str, int]
    predicted_samples: dict[str, int]
    data: bytes
    disparities: NDArray[np.int16] | None
    seconds: float = 0.0
    decisions: Decisions | None = None

    @property
    def fingerprint(self) -> Fingerprint:
        bytes_md5 = hashlib.md5(self.data, usedforsecurity=False).hexdigest()
        return Fingerprint(self.layer, self.index, self.samples_md5, bytes_md5)


def recorded(pictures: Iterable[CodedPicture]) -> Iterator[PictureRecord]:
    stopwatch, counted = Stopwatch(), 0.0
    for picture in stopwatch.time(pictures):
        frame = picture.reconstruction
        yield PictureRecord(
            layer=picture.layer,
            index=picture.index,
            width=frame.width,
            height=frame.height,
            samples_md5=frame.digest(),
            bits=picture.bits,
            tool_samples=picture.tool_samples,
            predicted_samples=picture.predicted_samples,
            data=picture.data,
            disparities=picture.disparities,
            seconds=stopwatch.seconds - counted,
            decisions=picture.decisions,
        )
        counted = stopwatch.seconds


def write_record(record: PictureRecord, file: IO[bytes]) -> None:
    """Writes a record as a line of JSON, its bytes, and any disparities and decisions as arrays."""
    sizes = {"data": len(record.data), "disparities": record.disparities is not None}
    tables = {"decisions": list(record.decisions or ())}
    file.write(json.dumps(vars(record) | sizes | tables).encode() + b"\n" + record.data)
    if record.disparities is not None:
        np.save(file, record.disparities)
    for table in (record.decisions or {}).values():
        np.save(file, table)


def read_records(file: IO[bytes]) -> Iterator[PictureRecord]:
    while line := file.readline():
        values = json.loads(line)
        values["data"] = file.read(values["data"])
        values["disparities"] = np.load(file) if values["disparities"] else None
        values["decisions"] = {name: np.load(file) for name in values["decisions"]} or None
        yield PictureRecord(**values)


def first_mismatch(
    expected: Iterable[Fingerprint], decoded: dict[tuple[str, int], str]
) -> str | None:
    """Name the first picture that is wrong, missing or extra.

    Errors spread through prediction, so the first in coding order is the one to look into.
    """
    unclaimed = dict(decoded)
    for picture in expected:
        if unclaimed.pop((picture.layer, picture.index), None) != picture.samples_md5:
            return picture.name
    return next((f"{layer} picture {index}" for layer, index in unclaimed), None)
