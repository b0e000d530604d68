"""Decodes the pictures of one layer: random access, POCs and the picture buffer (8.1.3, 8.3)."""

from collections.abc import Iterator

from viewlab.decoder.assembly import PictureUnit
from viewlab.decoder.context import error_context
from viewlab.decoder.output import DecodedPicture, OutputQueue
from viewlab.decoder.reconstruction import reconstruct
from viewlab.errors import StreamError
from viewlab.kernels.coding.picture import Picture
from viewlab.syntax.nal import NalType, is_irap, is_rasl
from viewlab.syntax.references import anchors_poc, picture_order_count, reference_picture_set
from viewlab.syntax.slice_header import SliceType
from viewlab.syntax.sps import Sps
from viewlab.video.frame import Frame


class LayerDecoder:
    def __init__(self, name: str) -> None:
        self._name = name
        self._references: dict[int, Picture] = {}
        self._output = OutputQueue()
        self._sps: Sps | None = None  # None between coded video sequences
        self._anchor_poc = 0
        self._skips_rasl = False

    def decode(self, unit: PictureUnit) -> Iterator[DecodedPicture]:
        """Takes the next picture in decoding order, and yields those that become due."""
        with error_context(f"picture at byte {unit.offset}"):
            yield from self._decode(unit)
        if unit.ends_sequence:
            self._sps = None

    def flush(self) -> Iterator[DecodedPicture]:
        """The pictures that still wait at the end of the stream."""
        return self._output.flush()

    def _decode(self, unit: PictureUnit) -> Iterator[DecodedPicture]:
        # NoRaslOutputFlag: a CRA picture in mid-sequence is an ordinary intra picture.
        starts_sequence = self._sps is None or (
            is_irap(unit.nal_unit_type) and unit.nal_unit_type != NalType.CRA
        )
        if is_irap(unit.nal_unit_type):
            self._skips_rasl = starts_sequence
        if starts_sequence:
            yield from self._start_sequence(unit)
            poc = unit.header.slice_pic_order_cnt_lsb
        elif self._skips_rasl and is_rasl(unit.nal_unit_type):
            return
        elif unit.sps != self._sps:
            # This is also what keeps all references at the size and format of the picture.
            raise StreamError("the SPS changes within a coded video sequence")
        else:
            poc = picture_order_count(unit.header, unit.sps, self._anchor_poc)
        if anchors_poc(unit.nal_unit_type, unit.temporal_id):
            self._anchor_poc = poc
        frame = self._reconstruct(unit, poc)
        if unit.header.pic_output_flag:
            self._output.add(self._for_output(unit, poc, frame))
        yield from self._output.bump(unit.sps.sub_layer_ordering[-1], self._references.keys())

    def _start_sequence(self, unit: PictureUnit) -> Iterator[DecodedPicture]:
        if not is_irap(unit.nal_unit_type):
            raise StreamError(
                "a sequence must begin with an IDR, CRA or BLA picture, "
                f"not {NalType(unit.nal_unit_type).name}"
            )
        # C.5.2.2 and FFmpeg: after an end of sequence, a CRA picture implies the flag.
        if unit.header.no_output_of_prior_pics_flag or unit.nal_unit_type == NalType.CRA:
            self._output.discard()
        yield from self._output.flush()
        self._references = {}
        self._sps = unit.sps

    def _reconstruct(self, unit: PictureUnit, poc: int) -> Frame:
        if poc in self._references or self._output.holds(poc):
            raise StreamError(f"its POC, {poc}, is that of an earlier picture")
        rps = reference_picture_set(unit.header, unit.sps, poc, self._references)
        self._references = {
            other: picture for other, picture in self._references.items() if other in rps.retained
        }
        self._references[poc], frame = reconstruct(unit, poc, rps, self._references)
        return frame

    def _for_output(self, unit: PictureUnit, poc: int, frame: Frame) -> DecodedPicture:
        return DecodedPicture(
            layer=self._name,
            poc=poc,
            frame=frame,
            fps=unit.fps,
            slice_type=SliceType(unit.header.slice_type).name,
            qp=unit.header.slice_qp(unit.pps),
            bits=8 * unit.size,
        )
