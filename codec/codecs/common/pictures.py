"""The pictures that decoders give out."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from viewlab.settings.tools import BLOCK_TOOLS
from viewlab.support.errors import InputError
from viewlab.support.validation import suggestion
from viewlab.video.appearance import Appearance
from viewlab.video.frame import Frame
from viewlab.video.view import Camera

Units = NDArray[np.void]
References = tuple[int | str, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class OutputPicture:
    """What every decoder can tell. `index` is the picture's place in the output of its layer."""

    layer: str
    frame: Frame
    index: int = 0


@dataclass(frozen=True, slots=True, kw_only=True)
class DecodedPicture(OutputPicture):
    """A picture from viewlab's decoder. `slice_type` and `qp` are those of its first slice.

    `bits` counts its part of the stream, with start codes and its layer's parameter sets before
    it but without picture hashes. The VPS counts for the base layer. Depth may have a `camera`.
    """

    poc: int
    fps: Fraction | None
    slice_type: str
    qp: int
    bits: int
    ctu_size: int
    ctu_bits: NDArray[np.int64] = field(compare=False)  # slice data, by CTU row and column
    camera: Camera | None = None
    appearance: Appearance = field(default=Appearance(), compare=False, repr=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class InspectedPicture(DecodedPicture):
    """A decoded picture with its blocks, placed in the coded picture; `frame` starts at `origin`.

    `references` are the first slice's two lists: POCs, or the names of other layers. `syntax_bits`
    sums to `bits`. docs/inspect.md lists the fields of the three arrays of units.
    """

    MODES: ClassVar = ("intra", "inter", "skip")
    PARTITIONS: ClassVar = ("2Nx2N", "2NxN", "Nx2N", "NxN", "2NxnU", "2NxnD", "nLx2N", "nRx2N")

    nal_type: str
    temporal_id: int
    stream_offset: int
    origin: tuple[int, int]
    references: tuple[References, References]
    syntax_bits: dict[str, float]
    coding_units: Units = field(compare=False, repr=False)
    prediction_units: Units = field(compare=False, repr=False)
    transform_units: Units = field(compare=False, repr=False)
    ctu_sao: NDArray[np.uint8] = field(compare=False, repr=False)
    tool_names: tuple[str, ...] = field(repr=False)  # by their bit in a prediction unit's `tools`

    def blocks_using(self, tool: str) -> NDArray[np.int32]:
        """A row of x, y, width and height for each block in which a tool was used."""
        if tool not in BLOCK_TOOLS:
            raise InputError(f"{tool!r} is not a block-level tool; {suggestion(tool, BLOCK_TOOLS)}")
        if tool == "sao":
            rows, columns = self.ctu_size * np.argwhere(self.ctu_sao).T
            sides = np.full_like(rows, self.ctu_size)
            return np.column_stack([columns, rows, sides, sides]).astype(np.int32)
        if tool == "transform_skip":
            units = self.transform_units[self.transform_units["skips_transform"]]
            return np.column_stack([units[name] for name in ("x", "y", "size", "size")])
        units = self.prediction_units[:0]
        if tool in self.tool_names:
            word, bit = divmod(self.tool_names.index(tool), 64)
            is_used = self.prediction_units["tools"][:, word] & np.uint64(1 << bit) != 0
            units = self.prediction_units[is_used]
        return np.column_stack([units[name] for name in ("x", "y", "width", "height")])
