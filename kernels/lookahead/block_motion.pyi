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
        """Searches the motion, starting from `coarser`, that of the pictures at half size."""
