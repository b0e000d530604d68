"""The coding of one picture, from its source frame to its NAL units."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from viewlab.encoder.gop import PicturePlan
from viewlab.encoder.headers import StreamHeaders
from viewlab.encoder.padding import padded_picture
from viewlab.kernels.coding.picture import Picture, Reference
from viewlab.kernels.search.phases import SearchPlanes
from viewlab.kernels.search.picture_encoder import PictureEncoder, Workspace
from viewlab.settings import Settings
from viewlab.settings.tools import TOOLS
from viewlab.syntax.annexb import to_byte_stream
from viewlab.syntax.kernel_parameters import cropped_frame, picture_state, slice_parameters
from viewlab.syntax.nal import NalType, NalUnit, is_irap
from viewlab.syntax.picture_hash import PictureHash, write_picture_hash
from viewlab.syntax.sei import write_sei
from viewlab.video.frame import Frame

QpOffsets = NDArray[np.int8]  # rows and columns of quantisation groups
Weights = NDArray[np.uint16]  # how much each 8x8 block's distortion counts, in 256ths


@dataclass(frozen=True)
class CodedPicture:
    layer: str
    index: int  # in display order
    slice_type: str
    qp: int
    data: bytes  # Annex B, with any parameter sets before it and its hash after it
    reconstruction: Frame
    tool_samples: dict[str, int]  # luma samples, for each block-level tool that is on


@dataclass
class ReferenceSlot:
    """Where a picture will be found by those that refer to it, once it is coded."""

    picture: Picture = field(init=False)
    search_planes: SearchPlanes = field(init=False)
    is_filled: bool = False


class PictureJob:
    """Holds its large buffers only from `start` to `finish`, which sets `result`."""

    result: CodedPicture

    def __init__(
        self,
        settings: Settings,
        headers: StreamHeaders,
        plan: PicturePlan,
        source: Frame,
        slots: Mapping[int, ReferenceSlot],
        qp_offsets: QpOffsets | None,
        weights: Weights | None,
    ) -> None:
        self._settings = settings
        self._headers = headers
        self._plan = plan
        self._source = source
        self._qp_offsets = qp_offsets
        self._weights = weights
        self._lists = [[slots[index] for index in entries] for entries in plan.references]
        self._slot = slots[plan.index] if plan.is_referenced else None
        self.row_count = -(-headers.coded_height // settings.ctu_size)

    @property
    def is_ready(self) -> bool:
        return all(slot.is_filled for slots in self._lists for slot in slots)

    def start(self) -> None:
        sps, pps = self._headers.sps, self._headers.pps
        header = self._headers.slice_header(
            self._plan, sao_luma=True, sao_chroma=True, cabac_init=False
        )
        width, height = self._headers.coded_width, self._headers.coded_height
        self._picture = Picture(width, height, self._source.has_chroma, self._plan.poc)
        self._encoder = PictureEncoder(
            picture_state(self._picture, sps, pps),
            slice_parameters(header, sps, pps),
            [[Reference(slot.picture) for slot in slots] for slots in self._lists],
            [[slot.search_planes for slot in slots] for slots in self._lists],
            padded_picture(self._source.planes),
            lambda_q16=self._plan.lambda_q16,
            effort=vars(self._settings.search),
            rdoq=self._settings.tools.rdoq,
            qp_offsets=None if self._qp_offsets is None else self._qp_offsets.tobytes(),
            weights=None if self._weights is None else self._weights.tobytes(),
        )

    def search_row(self, row: int, workspace: Workspace) -> None:
        self._encoder.search_row(row, workspace)

    def finish(self) -> None:
        self._encoder.filter()
        if self._slot:
            self._slot.picture = self._picture
            self._slot.search_planes = SearchPlanes(self._picture, self._source.bit_depth)
            self._slot.is_filled = True
        planes = self._picture.samples(self._source.bit_depth)
        samples = self._encoder.tool_samples(self._source.width, self._source.height)
        self.result = CodedPicture(
            layer="texture0",
            index=self._plan.index,
            slice_type=self._plan.slice_type,
            qp=self._plan.qp,
            data=self._nal_units(PictureHash.of(planes, self._source.bit_depth)),
            reconstruction=cropped_frame(planes, self._headers.sps),
            tool_samples={
                tool.name: samples[tool.name]
                for tool in TOOLS
                if tool.block_level and self._settings.tools.is_on(tool.name)
            },
        )
        del self._encoder, self._picture, self._source
        self._lists, self._slot = [], None

    def _nal_units(self, picture_hash: PictureHash) -> bytes:
        data, chosen = self._encoder.write()
        header = self._headers.slice_header(
            self._plan,
            sao_luma=chosen["slice_sao_luma_flag"],
            sao_chroma=chosen["slice_sao_chroma_flag"],
            cabac_init=chosen["cabac_init_flag"],
        )
        hash_unit = NalUnit(
            NalType.SUFFIX_SEI,
            write_sei([write_picture_hash(picture_hash)]),
            temporal_id=self._plan.temporal_id,
        )
        return (
            (self._headers.parameter_sets() if is_irap(self._plan.nal_unit_type) else b"")
            + self._headers.slice_unit(self._plan, header, data)
            + to_byte_stream(hash_unit)
        )
