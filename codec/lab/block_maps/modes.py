"""Draws how each block is predicted, in luma and where chroma has coding units of its own."""

import numpy as np

from viewlab.codecs.common.unit_boxes import Units, boxes_of
from viewlab.lab.block_maps.canvas import Canvas, centres_of, edges
from viewlab.lab.block_maps.colours import BLACK, GREEN, NAVY, SKY, VERMILION, WHITE, YELLOW
from viewlab.lab.block_maps.lettering import LegendEntry
from viewlab.lab.block_maps.regions import regions_of

_MODE_COLOURS = {
    "skip": NAVY,
    "merge": SKY,
    "inter": YELLOW,
    "intra": VERMILION,
    "PCM": WHITE,
    "block copy": GREEN,
}
_OPACITY = 0.65
_STRIPE_PERIOD = 8
_DIRECTION_KEY = LegendEntry("white line: intra direction")


def draw_modes(canvas: Canvas) -> list[LegendEntry]:
    picture = canvas.picture
    units = picture.prediction_units
    parents = picture.coding_units[units["cu"]]
    applies = {  # the first that does names the unit
        "PCM": parents["is_pcm"],
        "intra": parents["mode"] == picture.MODES.index("intra"),
        "block copy": parents["mode"] == picture.MODES.index("ibc"),
        "skip": parents["mode"] == picture.MODES.index("skip"),
        "merge": units["merge_index"] >= 0,
        "inter": np.ones(len(units), np.bool_),
    }
    palette = np.array([_MODE_COLOURS[mode] for mode in applies], np.uint8)
    colours = palette[np.argmax(list(applies.values()), axis=0)]
    owners = canvas.owners(boxes_of(units))
    canvas.show_picture(1)
    canvas.tint(colours.take(owners, axis=0), _OPACITY)
    exists = {"PCM": picture.traits.has_pcm, "block copy": picture.traits.has_block_copy}
    keys = [
        LegendEntry(mode, [colour])
        for mode, colour in _MODE_COLOURS.items()
        if exists.get(mode, True)
    ]
    is_inter_view = (units["is_inter_view"] & (units["reference_index"] >= 0)).any(axis=1)
    if is_inter_view.any():
        stripes = np.add.outer(*map(np.arange, owners.shape)) % _STRIPE_PERIOD < 2
        canvas.paint(is_inter_view[owners] & stripes, BLACK, 0.7)
        keys.append(LegendEntry("striped: inter-view", [WHITE, BLACK] * 3 + [WHITE]))
    canvas.paint(edges(regions_of(picture).of_row[owners]), BLACK, 0.3)
    canvas.outline(boxes_of(picture.coding_units), BLACK, 0.7)
    _draw_intra_directions(canvas, units)
    return [*keys, _DIRECTION_KEY]


def draw_chroma(canvas: Canvas) -> list[LegendEntry]:
    picture = canvas.picture
    units = picture.chroma_units
    canvas.show_picture(1 if len(units) else 0.7)
    if not len(units):
        reason = "chroma shares luma's coding units" if picture.frame.has_chroma else "no chroma"
        canvas.outline(boxes_of(picture.coding_units), WHITE, 0.2)
        return [LegendEntry(reason)]
    is_from_luma = np.isin(units["intra_mode"], picture.traits.cross_component_modes)
    for chosen, colour in ((~is_from_luma, VERMILION), (is_from_luma, SKY)):
        canvas.paint(canvas.owners(boxes_of(units[chosen])) >= 0, colour, _OPACITY)
    owners = canvas.owners(boxes_of(units))
    is_shared = owners < 0
    canvas.paint(is_shared & edges(canvas.owners(boxes_of(picture.coding_units))), BLACK, 0.3)
    canvas.paint(edges(owners), BLACK, 0.7)
    _draw_intra_directions(canvas, units)
    keys = [LegendEntry("intra", [VERMILION]), LegendEntry("predicted from luma", [SKY])]
    if is_shared.any():
        keys.append(LegendEntry("grey: shares luma's coding units"))
    return [*keys, _DIRECTION_KEY]


def _draw_intra_directions(canvas: Canvas, units: Units) -> None:
    traits = canvas.picture.traits
    is_angular = np.isin(units["intra_mode"], traits.angular_modes)
    units = units[is_angular & canvas.has_room_for_marks(boxes_of(units)[:, 2:])]
    boxes = boxes_of(units)
    sides, centres = boxes[:, 2:], centres_of(boxes)
    # A unit is predicted in pieces no larger than a transform, and their shape sets the angle.
    directions = traits.intra_directions(units["intra_mode"], sides.clip(max=traits.max_tu_size))
    reach = 0.3 * directions / (abs(directions) / sides).max(axis=1, keepdims=True)
    canvas.draw_lines(centres - reach, centres + reach, WHITE)
