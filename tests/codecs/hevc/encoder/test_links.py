"""How long the linker holds pictures, and which of them get search planes."""

import weakref

from helpers.coding import settings_of
from helpers.views import made_up_views
from viewlab.codecs.common.codec import EncoderInput
from viewlab.codecs.hevc.encoder.layer_sources import layer_sources
from viewlab.codecs.hevc.encoder.links import Linker


def access_units(frame_count, **values):
    sequence = made_up_views(2, 8, 8, frame_count, "noise")
    layers = layer_sources(EncoderInput(sequence), settings_of("jct3v", **values))
    linker = Linker([layer.info for layer in layers])
    for plans in zip(*(layer.plans() for layer in layers), strict=True):
        yield plans[0], list(linker.link(plans, [()] * len(plans)))


def test_no_more_is_held_than_the_reference_sets_keep():
    slots = []
    for plan, links in access_units(100, tools={"residual_prediction": True}):
        slots += [weakref.ref(each.own) for each in links]
        assert sum(slot() is not None for slot in slots) <= len(links) * (len(plan.kept) + 1)


def test_at_the_bottom_of_the_hierarchy_only_the_base_view_is_searched():
    _, links = next(unit for unit in access_units(9) if unit[0].index == 3)
    assert [each.own.is_searched for each in links] == [True, True, False, False]
