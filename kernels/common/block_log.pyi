from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

_Units: TypeAlias = NDArray[np.void]

class BlockLog:
    def units(self) -> tuple[_Units, _Units, _Units, _Units]:
        """Coding, prediction and transform units, and the CUs that hold chroma alone."""

    def syntax_bits(self) -> dict[str, float]: ...
