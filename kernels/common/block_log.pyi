import numpy as np
from numpy.typing import NDArray

class BlockLog:
    def units(self) -> tuple[NDArray[np.void], ...]:
        """Coding, prediction and transform units, and the CUs that hold chroma alone."""

    def syntax_bits(self) -> dict[str, float]: ...
