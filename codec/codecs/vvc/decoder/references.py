"""The reference pictures of a sequence: their lists, marking and stand-ins (8.3.2 to 8.3.4)."""

from operator import attrgetter
from typing import Generic, NamedTuple, TypeVar

from viewlab.codecs.vvc.syntax.buffering import MAX_DPB_SIZE
from viewlab.codecs.vvc.syntax.layout import PictureLayout
from viewlab.codecs.vvc.syntax.list_structs import MAX_ENTRIES, MAX_POC_DISTANCE
from viewlab.codecs.vvc.syntax.reference_lists import NamedPicture
from viewlab.codecs.vvc.syntax.slice_header import SliceHeader
from viewlab.support.errors import StreamError

P = TypeVar("P")

_MAX_LONG_TERM_DISTANCE = 1 << 24
# How many times as large and as small as a picture its reference may be, by their scaling windows.
_MAX_DOWNSCALING, _MAX_UPSCALING = 2, 8


class Reference(NamedTuple, Generic[P]):
    """A `picture` of None stands for a generated one: intra, with every sample at mid-range."""

    picture: P | None
    poc: int
    is_long_term: bool
    layout: PictureLayout


ActiveLists = tuple[list[Reference[P]], list[Reference[P]]]


class ReferenceBuffer(Generic[P]):
    """The pictures that are marked as used for reference."""

    def __init__(self) -> None:
        self._pictures: dict[int, Reference[P]] = {}  # by POC

    def add(self, picture: P, poc: int, layout: PictureLayout) -> None:
        self._pictures[poc] = Reference(picture, poc, False, layout)

    def decoded_pocs(self) -> set[int]:
        return {poc for poc, each in self._pictures.items() if each.picture is not None}

    def activate(
        self, headers: list[SliceHeader], poc: int, *, generates: bool
    ) -> list[ActiveLists[P]]:
        """The active lists of each slice of a picture. Drops the pictures that no entry names.

        With `generates`, a missing picture gets a stand-in.
        """
        kept: dict[int, Reference[P]] = {}
        lists = [
            (
                self._active(header, 0, poc, kept, generates),
                self._active(header, 1, poc, kept, generates),
            )
            for header in headers
        ]
        self._pictures = kept
        if poc in kept:
            raise StreamError(f"its POC, {poc}, is that of one of its references")
        if len(self.decoded_pocs()) > MAX_DPB_SIZE or len(kept) > 2 * MAX_ENTRIES:
            raise StreamError(f"it keeps more than {MAX_DPB_SIZE} reference pictures")
        for header, own in zip(headers, lists, strict=True):
            _check_collocated(header, own)
        return lists

    def _active(
        self,
        header: SliceHeader,
        index: int,
        poc: int,
        kept: dict[int, Reference[P]],
        generates: bool,
    ) -> list[Reference[P]]:
        layout, count, active = header.layout, header.num_ref_idx_active[index], []
        bits = layout.sps.poc_lsb_bits
        for place, named in enumerate(header.ref_pic_lists[index].named_pictures(poc, bits)):
            found = (
                self._pictures.get(named.poc) if named.has_whole_poc else self._by_lsb(named, bits)
            )
            if found is None and generates:
                found = Reference(None, named.poc, named.is_long_term, layout)
            if found is None:
                if place < count:
                    raise StreamError(f"its reference picture with POC {named.poc} is missing")
                continue
            if found.is_long_term != named.is_long_term:
                found = found._replace(is_long_term=named.is_long_term)
            kept[found.poc] = found
            if place < count:
                _check_usable(found, poc, layout)
                active.append(found)
        return active

    def _by_lsb(self, named: NamedPicture, bits: int) -> Reference[P] | None:
        """Only one picture may match. If several do, a long-term one goes first."""
        matches = [each for poc, each in self._pictures.items() if poc % (1 << bits) == named.poc]
        return max(matches, key=attrgetter("is_long_term"), default=None)


def _check_usable(reference: Reference[P], poc: int, layout: PictureLayout) -> None:
    limit = _MAX_LONG_TERM_DISTANCE if reference.is_long_term else MAX_POC_DISTANCE
    if not -limit <= poc - reference.poc < limit:
        raise StreamError(f"its reference picture with POC {reference.poc} is too far from {poc}")
    if reference.layout is layout:
        return
    own, theirs = layout.scaling_size, reference.layout.scaling_size
    for side, their_side in zip(own, theirs, strict=True):
        if their_side > _MAX_DOWNSCALING * side or side > _MAX_UPSCALING * their_side:
            raise StreamError(
                f"its scaling window of {own[0]}x{own[1]} is less than half or more than eight "
                f"times the {theirs[0]}x{theirs[1]} of its reference with POC {reference.poc}"
            )


def _check_collocated(header: SliceHeader, lists: ActiveLists[P]) -> None:
    if place := header.collocated:
        own, theirs = header.layout, lists[place[0]][place[1]].layout
        if (own.pps.size, own.scaling_window) != (theirs.pps.size, theirs.scaling_window):
            raise StreamError("its collocated picture has another size or scaling window")
