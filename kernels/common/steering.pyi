from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

FEATURE_NAMES: tuple[str, ...]
SPLITS: tuple[str, ...]
CANDIDATE_KINDS: tuple[str, ...]
BRANCH: np.dtype[np.void]

class SplitModel:
    def __init__(
        self, branches: NDArray[np.void], roots: Sequence[int], depth: int, least_score: int
    ) -> None:
        """Trees of at most `depth` steps. A split is tried if their scores sum to `least_score`.

        A `BRANCH` leads to the row `children` if its feature is at most its threshold, and else to
        the next row. A leaf leads to itself, by the highest threshold that an int32 holds.
        """

    def scores(self, features: NDArray[np.int32]) -> NDArray[np.int64]:
        """The sum for each row of features, as the search finds it."""

class Steering:
    """Steers and watches the search of one picture."""

    def __init__(
        self,
        sides: bytes | None = None,
        model: SplitModel | None = None,
        keeps_journal: bool = False,
    ) -> None:
        """`sides` has the smallest and the largest CU side to try, for each 8x8 block."""

    def decisions(self) -> dict[str, NDArray[np.void]] | None:
        """The journal's tables, once every row has been searched."""
