"""The files that a model is trained on: a search's decisions, and a stream's arrays.

docs/training-data.md describes their fields. A picture's arrays are named LAYER/INDEX/NAME.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from viewlab.codecs.common.picture_records import PictureRecord
from viewlab.codecs.common.pictures import InspectedPicture
from viewlab.kernels.common.steering import CANDIDATE_KINDS, FEATURE_NAMES, SPLITS
from viewlab.studies.common.coding import Meter
from viewlab.support.array_file import ArrayFile, array_file
from viewlab.support.pipes import PathArgument

DECISIONS_FORMAT = "viewlab decisions", 1
ARRAYS_FORMAT = "viewlab arrays", 1

_BLOCK_ARRAYS = (
    "coding_units",
    "prediction_units",
    "transform_units",
    "chroma_units",
    "ctu_bits",
    "ctu_sao",
)
_FACTS = ("poc", "slice_type", "temporal_id", "qp", "bits", "ctu_size", "origin")


class _DecisionWriter(Meter):
    def __init__(self, file: ArrayFile) -> None:
        self._file = file

    def add_coded(self, record: PictureRecord) -> None:
        assert record.decisions is not None
        self._file.add({**record.decisions, "bits": record.bits}, f"{record.layer}/{record.index}/")


@contextmanager
def decision_writer(path: PathArgument, codec: str) -> Iterator[Meter]:
    with array_file(path, *DECISIONS_FORMAT) as file:
        names = {"feature_names": FEATURE_NAMES, "split_names": SPLITS}
        file.add({"codec": codec, **names, "kind_names": CANDIDATE_KINDS})
        yield _DecisionWriter(file)


@contextmanager
def array_writer(path: PathArgument) -> Iterator[Callable[[InspectedPicture], None]]:
    """Gives the function that takes each picture, which must have its `samples`."""
    with array_file(path, *ARRAYS_FORMAT) as file:
        yield partial(_write_arrays, file)


def _write_arrays(file: ArrayFile, picture: InspectedPicture) -> None:
    frame = picture.frame
    arrays: dict[str, ArrayLike] = {name: getattr(picture, name) for name in _FACTS + _BLOCK_ARRAYS}
    arrays |= {"bit_depth": frame.bit_depth, "size": (frame.width, frame.height)}
    for name, planes in picture.samples.items():
        arrays |= {f"{name}_{letter}": of for letter, of in zip("yuv", planes, strict=False)}
    arrays |= {
        f"tools/{tool}": np.asarray(of) for tool, of in picture.tool_blocks.items() if len(of)
    }
    file.add(arrays, f"{picture.layer}/{picture.index}/")
