"""Plans the decoding of each picture from the headers alone: POC, references and output (8.1, 8.3).

Samples stay with the caller, who gives each picture a handle of any type.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from viewlab.codecs.common.coder import check_range
from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.common.picture_hash import PictureHash
from viewlab.codecs.vvc.decoder.output import OutputQueue
from viewlab.codecs.vvc.decoder.picture_unit import PictureUnit
from viewlab.codecs.vvc.decoder.references import ActiveLists, ReferenceBuffer
from viewlab.codecs.vvc.syntax.nal import IRAP_TYPES, LEADING_TYPES, NalType
from viewlab.codecs.vvc.syntax.parameter_sets import Adaptation
from viewlab.codecs.vvc.syntax.picture_header import PictureHeader
from viewlab.codecs.vvc.syntax.slice_header import SliceHeader
from viewlab.codecs.vvc.syntax.sps import Sps
from viewlab.support.errors import StreamError, error_context

P = TypeVar("P")

_POC_RANGE = -(1 << 31), (1 << 31) - 1


class PlannedSlice(NamedTuple, Generic[P]):
    header: SliceHeader
    data: bytes  # without emulation prevention, up to the unit's end
    adaptation: Adaptation
    references: ActiveLists[P]


@dataclass(frozen=True, slots=True)
class PlannedPicture(Generic[P]):
    """Its references have its chroma format, bit depth and CTU size, and none has its POC."""

    unit: PictureUnit
    poc: int
    slices: list[PlannedSlice[P]]
    is_output: bool
    hashes: list[PictureHash]  # none if random access has left the picture inexact


def plan_pictures(
    units: Iterable[PictureUnit],
    start: Callable[[PlannedPicture[P]], P],
    notes: StreamNotes,
    *,
    discard: Callable[[P], None] = lambda _: None,
) -> Iterator[P]:
    """Calls `start` for each picture in decoding order, and yields the handles in output order.

    `discard` gets those that are not for output. After an error, `decode_planned` gives out the
    pictures that still wait. An error from `start` passes as it is, so it has to name its picture.
    """
    output = OutputQueue[P](notes)
    sequence: _Sequence[P] | None = None
    for unit in units:
        if sequence is None or unit.starts_sequence:
            sequence = _Sequence(unit.layout.sps)
            if _discards_prior_pictures(unit):
                for picture in output.take_all():
                    discard(picture)
            yield from output.take_all()
        with error_context(unit.place):
            planned = sequence.plan(unit)
            if output.holds(planned.poc):
                raise StreamError(f"its POC, {planned.poc}, is that of an earlier picture")
        picture = start(planned)
        sequence.references.add(picture, planned.poc, unit.layout)
        if planned.is_output:
            output.add(picture, planned.poc)
        else:
            discard(picture)
        yield from output.bump(unit.dpb_limits, sequence.references.decoded_pocs())
    yield from output.take_all()


def _discards_prior_pictures(unit: PictureUnit) -> bool:
    """As in VTM, whose output the conformance suite publishes, IDR and CRA pictures never do."""
    return (
        unit.nal_unit_type == NalType.GDR and unit.slices[0].header.sh_no_output_of_prior_pics_flag
    )


class _Sequence(Generic[P]):
    """The state of one coded layer video sequence."""

    def __init__(self, sps: Sps) -> None:
        self.references = ReferenceBuffer[P]()
        self._sps = sps
        self._anchor_poc = 0  # of prevTid0Pic
        self._recovery_poc: int | None = None  # while a GDR picture that began it is not recovered

    def plan(self, unit: PictureUnit) -> PlannedPicture[P]:
        header, types = unit.header, unit.nal_unit_types
        if _format_of(unit.layout.sps) != _format_of(self._sps):
            raise StreamError("the SPS changes within a coded video sequence")
        poc = picture_order_count(header, None if unit.starts_sequence else self._anchor_poc)
        if unit.temporal_id == 0 and not header.ph_non_ref_pic_flag and not types <= LEADING_TYPES:
            self._anchor_poc = poc
        if unit.starts_sequence and unit.nal_unit_type == NalType.GDR:
            self._recovery_poc = poc + header.ph_recovery_poc_cnt
        if self._recovery_poc is not None and (poc >= self._recovery_poc or types <= IRAP_TYPES):
            self._recovery_poc = None
        is_exact = self._recovery_poc is None and not (unit.lacks_history and NalType.RASL in types)
        headers = [each.header for each in unit.slices]
        lists = self.references.activate(
            headers, poc, generates=unit.starts_sequence or not is_exact
        )
        slices = [
            PlannedSlice(each.header, each.data, each.adaptation, references)
            for each, references in zip(unit.slices, lists, strict=True)
        ]
        is_output = is_exact and header.ph_pic_output_flag
        return PlannedPicture(unit, poc, slices, is_output, unit.hashes if is_exact else [])


def _format_of(sps: Sps) -> tuple[object, ...]:
    """What the pictures of a sequence must share, for one to refer to another."""
    coding = sps.sps_chroma_format_idc, sps.bit_depth, sps.log2_ctu_size, sps.poc_lsb_bits
    return *coding, sps.max_size, sps.subpicture_info


def picture_order_count(header: PictureHeader, anchor_poc: int | None) -> int:
    """The POC nearest to the anchor that has the header's low bits, unless it has all (8.3.1)."""
    cycle, poc = 1 << header.layout.sps.poc_lsb_bits, header.ph_pic_order_cnt_lsb
    if header.ph_poc_msb_cycle_present_flag:
        poc += header.ph_poc_msb_cycle_val * cycle
    elif anchor_poc is not None:
        highest = anchor_poc + cycle // 2
        poc = highest - (highest - poc) % cycle
    return check_range("its POC", poc, *_POC_RANGE)
