"""Chooses the cheapest way to signal a stream's reference picture lists (7.3.9, 7.3.10)."""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import chain, pairwise

from viewlab.codecs.common.coder import Writer, index_bits
from viewlab.codecs.common.planning.gop import PicturePlan
from viewlab.codecs.vvc.syntax.list_structs import ListEntry, ListStruct, code_list_struct
from viewlab.codecs.vvc.syntax.sps import Sps

# The POC differences of both lists' entries from their picture, with the active ones first.
ListPair = tuple[tuple[int, ...], tuple[int, ...]]

_MAX_PAIRS_IN_SPS = 64


def list_pair(plan: PicturePlan) -> ListPair:
    """Pictures that are only kept follow in list 0 if they are past, and else in list 1."""
    list0, list1 = ([index - plan.index for index in active] for active in plan.references)
    idle = {index - plan.index for index in plan.kept}.difference(list0, list1)
    for distance in sorted(idle, key=lambda distance: (abs(distance), distance)):
        (list0 if distance < 0 else list1).append(distance)
    return tuple(list0), tuple(list1)


def list_struct(distances: Sequence[int]) -> ListStruct:
    steps = (own - last for last, own in pairwise([0, *distances]))
    return ListStruct([ListEntry(delta_poc_st=step) for step in steps])


def are_twins(pairs: Sequence[ListPair]) -> bool:
    """Whether the SPS may say that its structures for list 1 are those for list 0."""
    return all(list0 == list1 for list0, list1 in pairs)


def pairs_for_sps(uses: Counter[ListPair], sps_count: int) -> list[ListPair]:
    """The pairs that are worth a place in an SPS that is sent `sps_count` times."""

    def total_bits(listed: list[ListPair]) -> int:
        lists = [pair[0] for pair in listed] if are_twins(listed) else chain(*listed)
        in_slices = sum(
            count * (index_bits(len(listed)) if pair in listed else sum(map(_bits, pair)))
            for pair, count in uses.items()
        )
        return sps_count * sum(map(_bits, lists)) + in_slices + bool(listed) * uses.total()

    ranked = [pair for pair, _ in uses.most_common()]
    rankings = ranked, [pair for pair in ranked if are_twins([pair])]
    selections = (
        ranking[:count]
        for ranking in rankings
        for count in range(min(len(ranking), _MAX_PAIRS_IN_SPS) + 1)
    )
    return min(selections, key=total_bits)


@cache
def _bits(distances: tuple[int, ...]) -> int:
    writer = Writer()
    code_list_struct(writer, list_struct(distances), Sps().list_rules, is_in_sps=False)
    return writer.position
