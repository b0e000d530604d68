"""The pictures that decoders give out."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from viewlab.codecs.common.block_traits import BlockTraits
from viewlab.codecs.common.unit_boxes import Boxes, Units
from viewlab.kernels.common.sample_log import SampleLog
from viewlab.support.errors import InputError
from viewlab.support.validation import suggestion
from viewlab.video.appearance import Appearance
from viewlab.video.frame import Frame
from viewlab.video.view import Camera

References = tuple[int | str, ...]
Planes = tuple[NDArray[Any], ...]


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

    @property
    def projection(self) -> str | None:
        """The projection that the stream names, such as `perp`, or `perp:32` for wider padding."""
        return str(self.appearance.projection) if self.appearance.projection else None


@dataclass(frozen=True, slots=True, kw_only=True)
class InspectedPicture(DecodedPicture):
    """A decoded picture with its blocks, placed in the coded picture; `frame` starts at `origin`.

    `references` are the first slice's two lists: POCs, or the names of other layers. `syntax_bits`
    sums to `bits`. docs/inspect.md lists the fields of the four arrays of units, and
    docs/training-data.md the planes of `samples`, which is empty unless they were asked for.
    """

    MODES: ClassVar = ("intra", "inter", "skip", "ibc")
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
    chroma_units: Units = field(compare=False, repr=False)
    ctu_sao: NDArray[np.uint8] = field(compare=False, repr=False)
    traits: BlockTraits = field(compare=False, repr=False)
    tool_blocks: dict[str, Boxes] = field(compare=False, repr=False)
    samples: dict[str, Planes] = field(default_factory=dict, compare=False, repr=False)

    def blocks_using(self, tool: str) -> NDArray[np.int32]:
        """A row of x, y, width and height for each block in which a tool was used."""
        if tool not in self.tool_blocks:
            hint = suggestion(tool, self.tool_blocks)
            raise InputError(f"{tool!r} is not a block-level tool; {hint}")
        return self.tool_blocks[tool].copy()


def kept_samples(
    log: SampleLog | None, before: Planes | None, decoded: Planes
) -> dict[str, Planes]:
    """The `samples` of a picture. `before` are its planes before a user's loop filter, if any."""
    assert log is not None
    samples = log.planes()
    pairs = zip(samples["before_deblocking"], samples["prediction"], strict=True)
    samples["residual"] = tuple(np.subtract(*pair, dtype=np.int16) for pair in pairs)
    return samples | ({"before_loop_filter": before} if before else {}) | {"decoded": decoded}


def shown_part(planes: Planes, origin: tuple[int, int], frame: Frame) -> Frame:
    """A copy of that part of a coded picture's planes which `frame` shows."""
    parts = (
        plane[origin[1] >> shift :, origin[0] >> shift :][: own.shape[0], : own.shape[1]].copy()
        for plane, own, shift in zip(planes, frame.planes, (0, 1, 1), strict=False)
    )
    return Frame(tuple(parts), frame.bit_depth)
