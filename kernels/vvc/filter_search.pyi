from collections.abc import Sequence

from viewlab.kernels.common.picture import Picture
from viewlab.kernels.vvc.coding import PictureState

class FilterSearch:
    """Filters a picture of one slice, which has been rebuilt and has its edges marked."""

    def __init__(self, state: PictureState, source: Picture, weights: bytes | None) -> None:
        """`weights` has a uint16 for each 8x8 block, in 256ths."""

    def set_lambdas(self, lambdas_q16: Sequence[int]) -> None:
        """The price of a bit in each component's 8-bit squared error, for the steps that follow."""

    def deblock(self) -> None:
        """Maps luma back, and deblocks."""

    def choose_offsets(self) -> tuple[bool, bool]:
        """Chooses each CTU's SAO, and returns whether the slice has it for luma and for chroma."""

    def apply_offsets(self) -> None: ...
    def publish(self) -> None:
        """Lets the pictures that wait for this one go on."""

    def tool_samples(self, width: int, height: int) -> dict[str, int]:
        """For each filter, the luma samples within this size whose CTU uses it."""
