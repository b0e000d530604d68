from viewlab.kernels.common.picture import Picture

class SearchPlanes:
    """What the motion search reads of a finished picture."""

    def __init__(self, picture: Picture, bit_depth: int, has_fractions: bool = True) -> None: ...
