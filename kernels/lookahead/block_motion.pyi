from viewlab.kernels.common.picture import Picture

class BlockMotion:
    """Where each 8x8 block of `picture` lies in `reference`, whose borders are extended."""

    def __init__(
        self,
        picture: Picture,
        reference: Picture,
        bit_depth: int,
        coarser: BlockMotion | None = None,
    ) -> None:
        """`coarser` is the motion between the same pictures at half their size."""
