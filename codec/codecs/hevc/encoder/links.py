"""Links each picture to the pictures that it reads, in its own layer and in others."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple, TypeVar

from viewlab.codecs.common.planning.gop import PicturePlan
from viewlab.codecs.hevc.syntax.layers import LayerInfo
from viewlab.codecs.hevc.syntax.references import InterViewEntry, ListEntry
from viewlab.kernels.common.phases import SearchPlanes
from viewlab.kernels.common.picture import Picture
from viewlab.video.layer_names import BASE_LAYER

_SlotKey = TypeVar("_SlotKey")


@dataclass
class Slot:
    """Where a picture will be found by those that read it, once it is coded."""

    is_searched: bool
    picture: Picture = field(init=False)
    search_planes: SearchPlanes = field(init=False)
    is_filled: bool = False

    def fill(self, picture: Picture, bit_depth: int, *, has_fractions: bool) -> None:
        self.picture = picture
        if self.is_searched:
            self.search_planes = SearchPlanes(picture, bit_depth, has_fractions)
        self.is_filled = True


def pictures_in(slots: Mapping[_SlotKey, Slot]) -> dict[_SlotKey, Picture]:
    return {key: slot.picture for key, slot in slots.items()}


class Links(NamedTuple):
    own: Slot
    temporal: Mapping[int, Slot]  # the layer's active references, by POC
    base_views: Mapping[int, Slot]  # the base layer's pictures beside them, for residual prediction
    layers: Mapping[str, Slot]  # the other layers' pictures of this instant

    @property
    def are_filled(self) -> bool:
        groups = (self.temporal, self.base_views, self.layers)
        return all(slot.is_filled for slots in groups for slot in slots.values())

    def search_planes(self, entry: ListEntry | InterViewEntry) -> SearchPlanes:
        if isinstance(entry, InterViewEntry):
            return self.layers[entry.layer].search_planes
        return self.temporal[entry.poc].search_planes


class Linker:
    """Links pictures to their references, which it holds only while they may be needed."""

    def __init__(self, layers: Sequence[LayerInfo]) -> None:
        self._layers = layers
        self._searched_by_others = {name for layer in layers for name in layer.references}
        self._held: dict[str, dict[int, Slot]] = {layer.name: {} for layer in layers}

    def link(self, plans: Sequence[PicturePlan], read: Sequence[Sequence[str]]) -> Iterator[Links]:
        """The links of the next access unit's pictures.

        Each layer has a plan, and the layers that its search reads beyond those that it needs.
        """
        instant: dict[str, Slot] = {}
        # Residual prediction reads the base view wherever a dependent view's longer lists reach.
        is_needed_later = any(plan.is_referenced for plan in plans)
        for layer, plan, others in zip(self._layers, plans, read, strict=True):
            name = layer.name
            own = instant[name] = Slot(plan.is_referenced or name in self._searched_by_others)
            held = {index: slot for index, slot in self._held[name].items() if index in plan.kept}
            self._held[name] = held | {plan.index: own} if is_needed_later else held
            yield Links(
                own,
                self._references(name, plan),
                self._base_views(layer, plan, plans[0]),
                {needed: instant[needed] for needed in (*layer.needs, *others)},
            )

    def _base_views(
        self, layer: LayerInfo, plan: PicturePlan, base: PicturePlan
    ) -> dict[int, Slot]:
        if layer.is_annex_i and not layer.is_depth:
            # 3D-HEVC reads only those that the base view's own picture may refer to.
            held, indices = self._held[BASE_LAYER], {*base.usable} & {*chain(*plan.references)}
            return {plan.poc_of(index): held[index] for index in indices}
        return (
            self._references(BASE_LAYER, plan) if layer.tools.is_on("residual_prediction") else {}
        )

    def _references(self, layer: str, plan: PicturePlan) -> dict[int, Slot]:
        held = self._held[layer]
        return {plan.poc_of(index): held[index] for active in plan.references for index in active}
