from collections.abc import Sequence

from viewlab.kernels.coding.parameters import PictureParameters
from viewlab.kernels.coding.picture import Picture

class PictureState:
    """Everything that is known about a picture while it is being coded or decoded."""

    def __init__(
        self,
        picture: Picture,
        parameters: PictureParameters,
        tile_widths: Sequence[int] = (),
        tile_heights: Sequence[int] = (),
        scaling_factors: bytes | None = None,
    ) -> None:
        """Tile sizes count CTUs; none means one tile.

        `scaling_factors` is ScalingFactor (7.4.5) row by row, for sizes 4, 8, 16 and 32, each
        with six matrices (intra Y, Cb, Cr, inter Y, Cb, Cr): 8160 bytes.
        """

    def link_layers(
        self,
        *,
        base_depth: Picture | None = None,
        own_depth: Picture | None = None,
        own_texture: Picture | None = None,
    ) -> None:
        """The finished pictures of this instant that the research tools read.

        `depth_refinement` and `synthesis_prediction` need `base_depth`, disparity from depth needs
        `own_depth`, and `motion_inheritance` needs `own_texture`. A slice raises ValueError if one
        is missing. The base view itself is found in the reference lists.
        """
