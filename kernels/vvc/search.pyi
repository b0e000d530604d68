from collections.abc import Mapping, Sequence

from viewlab.kernels.common.phases import SearchPlanes
from viewlab.kernels.common.picture import Picture
from viewlab.kernels.common.steering import Steering
from viewlab.kernels.vvc.coding import PictureState, _Reference, _SliceSets

class Workspace:
    """The memory in which one thread searches."""

class PictureEncoder:
    """Codes a picture as one slice: `search_row` for each row, the loop filters, then `write`."""

    def __init__(
        self,
        state: PictureState,
        parameters: Mapping[str, object],
        references: Sequence[Sequence[_Reference]],
        sets: _SliceSets,
        search_planes: Sequence[Sequence[SearchPlanes]],
        source: Picture,
        *,
        lambda_q16: int,
        effort: Mapping[str, object],
        rdoq: bool,
        qp_offsets: bytes | None = None,
        weights: bytes | None = None,
        steering: Steering | None = None,
    ) -> None:
        """Begins the slice, and makes it every CTU's.

        `lambda_q16` is the price of a bit in 8-bit squared error. `qp_offsets` has an int8 for
        each quantisation group, and `weights` a uint16 for each 8x8 block, in 256ths.
        """

    def search_row(self, row: int, workspace: Workspace) -> None:
        """Decides and rebuilds a row of CTUs. It waits for the row above, on another thread."""

    def write(self, cabac_init_flag: bool) -> bytes:
        """The slice data, with the loop filters that the slice and its CTUs have by now."""

    def tool_samples(self, width: int, height: int) -> dict[str, int]:
        """For each tool that CUs choose, the luma samples within this size that used it."""

    def predicted_samples(self, width: int, height: int) -> dict[str, int]:
        """The luma samples within this size, by what they are predicted from."""
