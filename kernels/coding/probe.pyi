from collections.abc import Sequence
from typing import TypeAlias

from viewlab.kernels.coding.parameters import SliceParameters
from viewlab.kernels.coding.picture import Reference
from viewlab.kernels.coding.state import PictureState

_Motion: TypeAlias = tuple[tuple[int, int, int] | None, tuple[int, int, int] | None]
_SubBlocks: TypeAlias = dict[tuple[int, int, int, int], _Motion]

class MotionProbe:
    """A picture that starts all intra. Each question is about one square CU."""

    def __init__(
        self,
        state: PictureState,
        parameters: SliceParameters,
        references: Sequence[Sequence[Reference]],
    ) -> None: ...
    def code(
        self, x: int, y: int, size: int, motion: _Motion, corners: Sequence[tuple[int, int]] = ()
    ) -> None:
        """With `corners`, list 0 has affine motion."""

    def is_on(self, added_tool: int) -> bool: ...
    def finish(self) -> None:
        """Stores the motion in the picture, for those that refer to it."""

    def disparity(self, x: int, y: int, size: int) -> tuple[int, int, int]:
        """x, y and the source, as in `PictureEncoder.disparities`."""

    def merge_candidates(self, x: int, y: int, size: int) -> list[_Motion | _SubBlocks]: ...
    def predictors(
        self, x: int, y: int, size: int, list_index: int, reference: int
    ) -> list[tuple[int, int]]: ...
    def sub_block_candidates(self, x: int, y: int, size: int) -> list[_Motion | _SubBlocks]: ...
    def corner_predictors(
        self, x: int, y: int, size: int, list_index: int, reference: int
    ) -> list[list[tuple[int, int]]]: ...
