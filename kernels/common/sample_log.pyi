from typing import Any

from numpy.typing import NDArray

class SampleLog:
    def planes(self) -> dict[str, tuple[NDArray[Any], ...]]:
        """The planes of `prediction`, `levels` and each `before_` stage, of a whole picture."""
