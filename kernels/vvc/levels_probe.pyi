from typing import Any

import numpy as np
from numpy.typing import NDArray

class Probe:
    def __init__(
        self,
        qp: int,
        *,
        bit_depth: int = 10,
        is_dependent: bool = True,
        hides_signs: bool = False,
        uses_rdoq: bool = True,
    ) -> None: ...
    def transform(
        self,
        residual: NDArray[np.int16],
        *,
        is_chroma: bool = False,
        transforms: int = 0,
        secondary: int = 0,
        mode: int = 0,
        is_partial: bool = False,
        skips: bool = False,
        is_differential: bool = False,
    ) -> None: ...
    def estimate(self, worth: int) -> int: ...
    def quantise(self, worth: int, flag_cost: int = 0) -> tuple[int, int]: ...
    def chosen(self) -> dict[str, Any]: ...
    def rebuilt(self) -> NDArray[np.int16]: ...
    def count(self) -> int: ...
    def adapt(self) -> None: ...
    def write(self) -> bytes: ...
    def read(self, data: bytes) -> dict[str, Any]: ...
