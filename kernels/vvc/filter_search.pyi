from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from viewlab.kernels.common.picture import Picture
from viewlab.kernels.vvc.coding import FilterSet, PictureState, _SliceSets

# A "part" of ALF is one of 0 to 4: luma, Cb, Cr, and CC-ALF's corrections of Cb and Cr.
_Changes = NDArray[np.int64]  # in the cost of the error, by filter and CTU
_Filter = tuple[list[int], list[int]]  # coefficients and clipping indices

COST_OF_A_BIT: int

class FilterSearch:
    """Filters a picture of one slice, which has been rebuilt and has its edges marked."""

    def __init__(self, state: PictureState, source: Picture, weights: bytes | None) -> None:
        """`weights` has a uint16 for each 8x8 block, in 256ths."""

    @property
    def ctu_count(self) -> int: ...
    def set_lambdas(self, lambdas_q16: Sequence[int]) -> None:
        """The price of a bit in each component's 8-bit squared error, for the steps that follow."""

    def deblock(self) -> None:
        """Maps luma back, and deblocks."""

    def choose_offsets(self) -> tuple[bool, bool]:
        """Chooses each CTU's SAO, and returns whether the slice has it for luma and for chroma."""

    def apply_offsets(self) -> None:
        """Makes ALF's input. The picture itself changes only with `apply_alf`."""

    def classify(self) -> _Changes:
        """Finds luma's classes, which all its filters need, and tries one of the fixed sets."""

    def measure(self, part: int, filters: FilterSet) -> _Changes:
        """Tries a set's filters for a part. CC-ALF adds to what `apply_alf` last made."""

    def choose(self, part: int, changes: _Changes) -> tuple[int, NDArray[np.uint8]]:
        """The change in cost, with the CTUs' bits, and each one's option: 0, or a row from 1 on.

        Luma's first row is that of the fixed sets.
        """

    def apply_alf(self, options: Mapping[int, NDArray[np.uint8]], sets: _SliceSets) -> None:
        """Gives the slice these parts alone, and filters the picture anew. `sets` must fit them."""

    def tool_samples(self, width: int, height: int) -> dict[str, int]:
        """For each filter, the luma samples within this size whose CTU uses it."""

class LumaSums:
    """What luma filters are fitted to: sums for each class, over some of the CTUs."""

    def __init__(self, search: FilterSearch, *, clips: bool) -> None:
        """Starts without any CTU."""

    @staticmethod
    def survey(search: FilterSearch) -> tuple[LumaSums, _Changes]:
        """The linear sums of all CTUs, and a row for the best fixed set of each."""

    def keep_to(self, members: NDArray[np.uint8]) -> int:
        """Sums the CTUs that are not 0 here, and returns how many came or went."""

    def least_cost(self) -> int:
        """The change in cost if each class had its own filter for nothing."""

    def design(self) -> tuple[list[_Filter], list[int], int]:
        """Filters, the index of each class's, and their bits in an APS."""

def design_for_ctus(
    search: FilterSearch, parts: Sequence[int], most: int, *, clips: bool
) -> tuple[list[_Filter], int]:
    """Up to `most` filters that consecutive parts of chroma share, and their bits in an APS."""
