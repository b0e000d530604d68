from collections.abc import Iterable, Mapping, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from viewlab.kernels.common.block_log import BlockLog
from viewlab.kernels.common.sample_log import SampleLog

TOOL_NAMES: tuple[str, ...]  # those whose use is recorded
RESEARCH_TOOL_NAMES: tuple[str, ...]

_Filter = tuple[Sequence[int], Sequence[int]]  # coefficients and clipping indices
# Whether any weight is coded, and the weights and offsets of Y, Cb and Cr.
_Weighting = tuple[bool, Sequence[int], Sequence[int]]
# A picture, the current POC less its own, whether it is long-term, and the slice's weights for it.
_Reference = tuple[Picture, int, bool, _Weighting | None]

class Picture:
    """Other threads may refer to it at once. They wait for the lines that they read."""

    def __init__(
        self,
        width: int,
        height: int,
        has_chroma: bool,
        bit_depth: int,
        scaling_window: Mapping[str, int],
    ) -> None: ...
    def give_up(self) -> None:
        """Makes the lines that are not final grey, and releases those who wait for them."""

    def load(self, planes: Sequence[NDArray[np.uint8 | np.uint16]]) -> None: ...
    def publish(self) -> None:
        """Declares every line final, and lets the pictures that wait for it go on."""

    def samples(self) -> tuple[NDArray[np.uint8 | np.uint16], ...]: ...

class BlockMaps:
    """Working memory for one picture at a time. It serves again if that was decoded whole."""

    def __init__(self, width: int, height: int) -> None: ...

class MappingSet:
    def __init__(
        self, codewords: Sequence[int], last_piece: int, chroma_offset: int, bit_depth: int
    ) -> None: ...

class MatrixSet:
    def __init__(self, matrices: Sequence[Sequence[int]], dc_values: Sequence[int]) -> None: ...

class FilterSet:
    def __init__(
        self,
        luma: Sequence[_Filter],
        chroma: Sequence[_Filter],
        corrections: Sequence[Sequence[Sequence[int]]],
        bit_depth: int,
    ) -> None: ...

class _SliceSets(Protocol):
    @property
    def mapping(self) -> MappingSet | None: ...
    @property
    def matrices(self) -> MatrixSet | None: ...
    @property
    def luma_filters(self) -> Sequence[FilterSet]: ...
    @property
    def chroma_filters(self) -> FilterSet | None: ...
    @property
    def corrections(self) -> Sequence[FilterSet | None]: ...

class PictureState:
    """The parameters are those of parameters.pxd. They are trusted, and so must be checked."""

    def __init__(
        self,
        picture: Picture,
        maps: BlockMaps,
        sequence: Mapping[str, object],
        parameters: Mapping[str, object],
        column_bounds: Sequence[int],
        row_bounds: Sequence[int],
        tools: Iterable[str] = (),  # the research tools that are on
    ) -> None: ...

class PictureDecoder:
    def __init__(
        self, state: PictureState, *, keeps_log: bool = False, keeps_samples: bool = False
    ) -> None: ...
    @property
    def samples(self) -> SampleLog | None: ...
    @property
    def log(self) -> BlockLog | None: ...
    def decode_slice(
        self,
        parameters: Mapping[str, object],
        regions: Sequence[tuple[int, int, int, int]],
        references: Sequence[Sequence[_Reference]],
        sets: _SliceSets,
        data: bytes,
    ) -> None:
        """Decodes and filters. `regions` are its parts of tiles, in CTUs. Raises ValueError."""

    def finish(self) -> None:
        """With `keeps_samples` the filters run only now, and the caller publishes the picture."""

    def ctu_bits(self) -> NDArray[np.int64]: ...
    def ctu_filters(self) -> tuple[NDArray[np.uint8], ...]:
        """By CTU: the kind of luma SAO, and whether luma ALF, CC-ALF and LMCS are on."""

_Block = tuple[int, int, int]  # x, y and side
_Vector = tuple[int, int]

class MotionProbe:
    """A picture that starts all intra. A candidate comes with the research tools behind it."""

    def __init__(
        self,
        state: PictureState,
        parameters: Mapping[str, object],
        references: Sequence[Sequence[_Reference]],
        sets: _SliceSets,
    ) -> None: ...
    def code(self, block: _Block, *vectors: _Vector) -> None:
        """Enters a CU with one vector, or with the corners of an affine model."""

    def merge_candidates(self, block: _Block) -> list[tuple[_Vector, set[str]]]: ...
    def predictors(self, block: _Block) -> list[tuple[_Vector, set[str]]]: ...
    def affine_predictors(self, block: _Block) -> list[tuple[list[_Vector], set[str]]]:
        """The two corners of each predictor for four parameters."""

    def sub_block_candidates(self, block: _Block) -> list[tuple[list[_Vector], set[str]]]:
        """The corners of each affine candidate, or the first row of SbTMVP's sub-blocks."""
