"""What the encoder says of a picture, without its samples, and files of such records."""

import hashlib
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from viewlab.codecs.hevc.encoder.picture_job import CodedPicture
from viewlab.support.files import atomic_output, file_errors
from viewlab.support.stopwatch import Stopwatch


@dataclass(frozen=True)
class PictureRecord:
    """`seconds` is the CPU time since the picture before."""

    layer: str
    index: int
    width: int
    height: int
    samples_md5: str
    seconds: float
    tool_samples: dict[str, int]
    predicted_samples: dict[str, int]
    data: bytes
    disparities: NDArray[np.int16] | None

    @property
    def bytes_md5(self) -> str:
        return hashlib.md5(self.data, usedforsecurity=False).hexdigest()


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
            seconds=stopwatch.seconds - counted,
            tool_samples=picture.tool_samples,
            predicted_samples=picture.predicted_samples,
            data=picture.data,
            disparities=picture.disparities,
        )
        counted = stopwatch.seconds


def save_records(records: Iterable[PictureRecord], path: Path) -> None:
    """Each is a line of JSON, its bytes, and its disparities as an array if it has any."""
    with atomic_output(path) as file:
        for record in records:
            sizes = {"data": len(record.data), "disparities": record.disparities is not None}
            file.write(json.dumps(vars(record) | sizes).encode() + b"\n" + record.data)
            if record.disparities is not None:
                np.save(file, record.disparities)


def load_records(path: Path) -> Iterator[PictureRecord]:
    with file_errors(path), path.open("rb") as file:
        while line := file.readline():
            values = json.loads(line)
            values["data"] = file.read(values["data"])
            values["disparities"] = np.load(file) if values["disparities"] else None
            yield PictureRecord(**values)
