"""The thumbnail and the histogram of one view's first picture."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import AfterValidator, Field

from viewlab.results.jpeg_text import JpegText

LEVELS = 256


SnapshotStage = Literal["base", "original", "compensated"]


def _check_histogram(counts: list[int]) -> list[int]:
    if len(counts) != LEVELS or not any(counts):
        raise ValueError(f"expected {LEVELS} counts, not all of them 0")
    return counts


@dataclass(frozen=True)
class Snapshot:
    """The luma, at 8 bits, that `variants` code: of the base view, or of the second view.

    The second view is at the stage `original`, with `offset` added, or `compensated` after that.
    """

    stage: SnapshotStage
    offset: int
    variants: list[str]
    histogram: Annotated[
        list[Annotated[int, Field(ge=0, le=2**32)]], AfterValidator(_check_histogram)
    ]
    jpeg: JpegText

    @property
    def mean(self) -> float:
        return float(np.average(range(LEVELS), weights=self.histogram))
