"""The lines that no loop filter crosses, from an SPS or a picture header (7.4.3.4, 7.4.3.8)."""

from dataclasses import dataclass, field
from itertools import pairwise

from viewlab.codecs.common.coder import Coder, Fields
from viewlab.codecs.vvc.syntax.elements import Affixed
from viewlab.support.errors import StreamError

MAX_VIRTUAL_BOUNDARIES = 3  # in each direction
BOUNDARY_GRID = 8


@dataclass(slots=True)
class VirtualBoundaries:
    """The elements that begin with sps_ or ph_."""

    virtual_boundary_pos_x_minus1: list[int] = field(default_factory=list)
    virtual_boundary_pos_y_minus1: list[int] = field(default_factory=list)

    @property
    def columns(self) -> list[int]:
        """VirtualBoundaryPosX, in luma samples, from left to right."""
        return _in_samples(self.virtual_boundary_pos_x_minus1)

    @property
    def rows(self) -> list[int]:
        """VirtualBoundaryPosY, in luma samples, from top to bottom."""
        return _in_samples(self.virtual_boundary_pos_y_minus1)


def _in_samples(positions: list[int]) -> list[int]:
    return sorted(BOUNDARY_GRID * (position + 1) for position in positions)


def code_virtual_boundaries(
    coder: Coder,
    prefix: str,
    boundaries: VirtualBoundaries | None,
    size: tuple[int, int],
    ctu_size: int,
) -> VirtualBoundaries | None:
    """Codes the present flag, and the boundaries within a picture of that width and height."""
    coder = Affixed(coder, f"{prefix}_")
    boundaries = coder.optional("virtual_boundaries_present_flag", boundaries, VirtualBoundaries)
    if boundaries is None:
        return None
    for direction, axis, side in zip(("ver", "hor"), "xy", size, strict=True):
        name, last = f"virtual_boundary_pos_{axis}_minus1", -(-side // BOUNDARY_GRID) - 2
        most = MAX_VIRTUAL_BOUNDARIES if last >= 0 else 0
        count = len(getattr(boundaries, name))
        count = coder.ue(f"num_{direction}_virtual_boundaries", count, 0, most)
        positions = _in_samples(Fields(coder, boundaries).ue_list(name, count, 0, last))
        if any(after - before < ctu_size for before, after in pairwise(positions)):
            raise StreamError("two virtual boundaries are less than a CTU apart")
    return boundaries
