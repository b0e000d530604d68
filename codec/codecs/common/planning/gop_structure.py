"""Lays a GOP table over a clip: the coding order, and the pictures that each one may refer to."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

from viewlab.settings.gop_table import GopRow, GopTable
from viewlab.settings.schema import Settings

_SHORTEST_SPAN = 8


@dataclass(frozen=True)
class Placement:
    """A picture's place in the prediction structure. Pictures go by their display index."""

    index: int
    row: GopRow | None  # None for an intra picture
    irap: int  # the latest intra picture in coding order, which may be this one
    kept: tuple[int, ...]
    usable: tuple[int, ...]  # those of `kept` that are in no higher sub-layer

    @property
    def temporal_id(self) -> int:
        return self.row.temporal_id if self.row else 0


@dataclass(frozen=True)
class _Request:
    """A picture, and the references that the table asks for, as far as they exist."""

    index: int
    row: GopRow | None
    wanted: frozenset[int] = frozenset()
    lacks_history: bool = False  # the table asks for a picture from before the intra picture


def place_pictures(settings: Settings, frame_count: int, fps: Fraction) -> Iterator[Placement]:
    """Every picture of a clip, in coding order."""
    held: dict[int, int] = {}  # the temporal id of each picture at hand, in coding order
    irap = 0
    for request in _requests(settings, frame_count, fps):
        kept = set(request.wanted)
        if request.row is None:
            irap = request.index
            usable = []
        else:
            candidates = [index for index in held if held[index] <= request.row.temporal_id]
            usable = [index for index in candidates if index in kept]
            if request.lacks_history:
                # HM fills the gap with the pictures that it coded last.
                spares = [
                    index
                    for index in reversed(candidates)
                    if index not in kept and (index >= irap or request.index < irap)
                ]
                usable += spares[: max(0, list_length(settings.gop, request.row) - len(usable))]
                kept.update(usable)
        placement = Placement(
            request.index, request.row, irap, tuple(sorted(kept)), tuple(sorted(usable))
        )
        yield placement
        held = {index: held[index] for index in held if index in kept}
        held[placement.index] = placement.temporal_id


def independent_spans(settings: Settings, frame_count: int, fps: Fraction) -> list[range]:
    """Runs of pictures that follow each other in coding order, and refer to no earlier run.

    The exception is a CRA picture. It ends a run, with its leading pictures, and the next refers
    to it.
    """
    period = intra_period(settings, fps) or frame_count
    length = period * -(-_SHORTEST_SPAN // period)
    starts = [0, *range(length + (settings.refresh == "cra"), frame_count, length)]
    return [range(start, end) for start, end in pairwise([*starts, frame_count])]


def list_length(table: GopTable, row: GopRow) -> int:
    return row.active_references or table.active_references


def _requests(settings: Settings, frame_count: int, fps: Fraction) -> Iterator[_Request]:
    """What each picture asks for. The GOPs start anew at each intra picture, so any period fits."""
    table = settings.gop
    period = intra_period(settings, fps) or max(frame_count, 1)
    for start in range(0, frame_count, period):
        if start == 0 or settings.refresh == "idr":
            yield _Request(start, row=None)
        end = min(start + period, frame_count)
        cra = end if settings.refresh == "cra" and end < frame_count else None
        for base in range(start, end, table.size):
            if cra is not None and base + table.size >= cra:
                yield from _gop_ending_in_cra(table, base, start, cra)
            else:
                rows = (row for row in table.pictures if base + row.position < end)
                yield from (_request(row, base, start, end) for row in rows)


def intra_period(settings: Settings, fps: Fraction) -> int:
    if settings.intra_period == "auto":
        return max(1, round(fps / settings.gop.size)) * settings.gop.size
    return settings.intra_period


def _request(row: GopRow, base: int, start: int, end: int) -> _Request:
    """A row's request. The intra picture at `start` stands in for all before it (8.3.2)."""
    targets = [base + position for position in row.kept_positions]
    wanted = frozenset(max(target, start) for target in targets if target < end)
    return _Request(base + row.position, row, wanted, lacks_history=min(targets) < start)


def _gop_ending_in_cra(table: GopTable, base: int, start: int, cra: int) -> Iterator[_Request]:
    """A GOP whose CRA picture takes the first turn to reach it; the later ones are leading."""
    turn = next(turn for turn, row in enumerate(table.pictures) if base + row.position >= cra)
    yield from (_request(row, base, start, cra) for row in table.pictures[:turn])
    rows = (row for row in table.pictures[turn:] if base + row.position < cra)
    leading = [_request(row, base, start, cra) for row in rows]
    needed = frozenset().union(*(request.wanted for request in leading))
    yield _Request(cra, None, needed.difference(request.index for request in leading))
    yield from (replace(request, wanted=request.wanted | {cra}) for request in leading)
