from collections.abc import Mapping, Sequence

from viewlab.kernels.coding.parameters import SliceParameters
from viewlab.kernels.coding.picture import Picture, Reference
from viewlab.kernels.coding.state import PictureState
from viewlab.kernels.search.phases import SearchPlanes

class Workspace:
    """One thread's scratch memory."""

class PictureEncoder:
    """Call `search_row` for each row, in order but on any threads; then `filter` and `write`."""

    def __init__(
        self,
        state: PictureState,
        parameters: SliceParameters,
        references: Sequence[Sequence[Reference]],
        search_planes: Sequence[Sequence[SearchPlanes]],
        source: Picture,
        *,
        lambda_q16: int,
        effort: Mapping[str, int],
        rdoq: bool,
        qp_offsets: bytes | None = None,
        weights: bytes | None = None,
    ) -> None:
        """`qp_offsets` has a signed byte for each quantisation group, row by row.

        `weights` has a uint16 for each 8x8 block: how much its distortion counts, in 256ths.
        Without them a block's weight follows its QP offset.
        """

    def search_row(self, row: int, workspace: Workspace) -> None: ...
    def filter(self) -> None:
        """Runs the loop filters, and readies the picture as a reference."""

    def write(self) -> tuple[bytes, SliceParameters]:
        """The slice data, and the parameters with the SAO and CABAC flags that it chose."""

    def tool_samples(self, width: int, height: int) -> dict[str, int]:
        """By block-level tool, the luma samples that used it within the shown size."""
