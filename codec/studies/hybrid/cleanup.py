"""Rules against isolated modes. They work on resolved modes, cell by cell, so neither PDC nor
quadtrees that differ between pictures matter to them."""

import numpy as np
from numpy.typing import NDArray

from viewlab.kernels.studies.hybrid import FORBIDDEN
from viewlab.studies.hybrid.ingredients import MODES, NA, Field

Modes = NDArray[np.uint8]
Prices = NDArray[np.int32]
"""The absolute error that each mode is charged, by row, column and mode."""


def without_islands(field: Field) -> Modes:
    """A unit that borrows becomes NA if every cell around it is NA (the paper's section 3)."""
    modes: Modes = field["mode"].copy()
    borrows = modes != NA
    table = np.pad(borrows.cumsum(axis=0).cumsum(axis=1), (1, 0))
    side = 1 << field["level"].astype(np.int32)
    corners = [index - index % side for index in np.indices(modes.shape)]

    def count_within(margin: int) -> NDArray[np.int64]:
        (top, bottom), (left, right) = (
            ((first - margin).clip(0), (first + side + margin).clip(max=limit))
            for first, limit in zip(corners, modes.shape, strict=True)
        )
        return np.asarray(
            table[bottom, right] - table[top, right] - table[bottom, left] + table[top, left]
        )

    fills_picture = side >= max(modes.shape)
    modes[(count_within(1) == count_within(0)) & ~fills_picture] = NA
    return modes


def flips(before: Modes, current: Modes, after: Modes) -> NDArray[np.bool_]:
    """The cells whose mode goes A-B-A."""
    return np.asarray((before == after) & (current != before))


def without_flips(before: Modes, current: Modes, after: Modes) -> Modes:
    """The modes with each A-B-A made A-A-A (the paper's section 4)."""
    return np.where(flips(before, current, after), before, current)


def no_prices(shape: tuple[int, ...]) -> Prices:
    return np.zeros((*shape, len(MODES)), np.int32)


def prices_that_force(modes: Modes) -> Prices:
    return np.asarray(FORBIDDEN * ~_one_hot(modes), np.int32, "C")


def prices_against_returning(two_back: Modes, previous: Modes) -> Prices:
    """Prices that rule out the mode that would complete A-B-A."""
    return np.asarray(FORBIDDEN * (_one_hot(two_back) & ~_one_hot(previous)), np.int32, "C")


def prices_of_leaving(
    previous: Modes, following: Modes, following_errors: NDArray[np.int32], price: int
) -> Prices:
    """Prices for a change that the following draft would undo, and will not be allowed to.

    To `price` comes what that picture then loses. Only half of it counts, since errors of single
    cells overstate what whole units can do.
    """
    errors, stays = np.moveaxis(following_errors, 0, -1), _one_hot(previous)
    losses = (errors - (errors * stays).sum(axis=-1, keepdims=True)).clip(0) // 2
    return np.asarray((price + losses) * ~stays * (following == previous)[..., None], np.int32, "C")


def _one_hot(modes: Modes) -> NDArray[np.bool_]:
    return np.asarray(modes[..., None] == np.array(MODES))
