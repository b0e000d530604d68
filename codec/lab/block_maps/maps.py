"""Draws how a picture was coded: its partition, modes, motion, bits, or one tool's blocks."""

from collections.abc import Callable

import numpy as np

from viewlab.codecs.common.pictures import InspectedPicture
from viewlab.codecs.common.unit_boxes import Boxes, boxes_of, ctu_boxes
from viewlab.codecs.streams import DECODED_TOOLS
from viewlab.lab.block_maps.canvas import Canvas, Colour, Mask, Pixels, edges
from viewlab.lab.block_maps.colours import BLACK, ORANGE, PINK, SKY, VERMILION, WHITE, YELLOW
from viewlab.lab.block_maps.lettering import LegendEntry, stamp_numbers, with_legend
from viewlab.lab.block_maps.modes import draw_chroma, draw_modes
from viewlab.lab.block_maps.regions import regions_of
from viewlab.support.errors import InputError
from viewlab.support.validation import suggestion

_ENLARGED_SIDE = 1400
_ENLARGED_SIDE_FOR_OBLONGS = 1700  # thin units need it, and 832x480 is then doubled

# Each part's x, y, width and height, in quarters of its coding unit (Table 7-10).
_PARTS = {
    "2Nx2N": [(0, 0, 4, 4)],
    "NxN": [(x, y, 2, 2) for y in (0, 2) for x in (0, 2)],
    **{
        name: [(0, 0, 4, top), (0, top, 4, 4 - top)]
        for name, top in {"2NxnU": 1, "2NxN": 2, "2NxnD": 3}.items()
    },
    **{
        name: [(0, 0, left, 4), (left, 0, 4 - left, 4)]
        for name, left in {"nLx2N": 1, "Nx2N": 2, "nRx2N": 3}.items()
    },
}


def draw_blocks(picture: InspectedPicture, kind: str) -> Pixels:
    """The decoded picture in RGB, with its blocks drawn over it and a legend below.

    `kind` is `partition`, `modes`, `chroma`, `motion`, `bits`, or the name of a block-level tool.
    A small picture is enlarged by a whole factor.
    """
    check_kind(kind)
    frame = picture.frame
    side = _ENLARGED_SIDE_FOR_OBLONGS if picture.traits.has_oblong_units else _ENLARGED_SIDE
    canvas = Canvas(picture, max(1, side // max(frame.width, frame.height)))
    keys = _DRAWERS[kind](canvas) if kind in _DRAWERS else _draw_tool(canvas, kind)
    title = f"{picture.layer}, POC {picture.poc}, {picture.slice_type}, QP {picture.qp}"
    return with_legend(canvas.pixels, [LegendEntry(title), *keys])


def check_kind(kind: str) -> None:
    kinds = [*_DRAWERS, *DECODED_TOOLS]
    if kind not in kinds:
        raise InputError(
            f"cannot draw {kind!r}, which is neither a kind of picture nor a block-level tool; "
            f"{suggestion(kind, kinds)}"
        )


def draw_partition(canvas: Canvas) -> list[LegendEntry]:
    picture = canvas.picture
    canvas.show_picture(0.7, in_colour=True)
    canvas.outline(boxes_of(picture.transform_units), SKY, 0.6)
    keys = [LegendEntry("coding unit", [WHITE]), LegendEntry("transform unit", [SKY])]
    if picture.traits.has_partitions:
        canvas.outline(partition_boxes(picture), YELLOW, 0.7)
        keys.insert(1, LegendEntry("prediction unit", [YELLOW]))
    canvas.outline(boxes_of(picture.coding_units), WHITE)
    return keys


def partition_boxes(picture: InspectedPicture) -> Boxes:
    """The prediction units as they were signalled, however their motion varies within them."""
    units, boxes = picture.coding_units, []
    for index, name in enumerate(picture.PARTITIONS):
        squares = boxes_of(units[units["partition"] == index])
        corners, quarter = squares * (1, 1, 0, 0), squares[:, 2:3] // 4
        boxes += [corners + quarter * part for part in _PARTS[name]]
    return np.concatenate(boxes)


def _draw_motion(canvas: Canvas) -> list[LegendEntry]:
    picture = canvas.picture
    regions = regions_of(picture)
    units, centres = regions.units, regions.centres
    canvas.show_picture(0.5)
    owners = canvas.owners(boxes_of(picture.prediction_units))
    canvas.paint(edges(np.where(owners < 0, -1, regions.of_row[owners])), WHITE, 0.15)
    is_used = units["reference_index"] >= 0
    is_temporal = is_used & ~units["is_inter_view"]
    kinds: dict[str, tuple[Colour, Mask]] = {}  # the last is drawn on top
    if picture.traits.has_block_copy:
        is_copy = picture.coding_units["mode"][units["cu"]] == picture.MODES.index("ibc")
        kinds["block copy"] = PINK, is_copy[:, None] & [True, False]
    if picture.traits.has_inter_view:
        kinds["disparity"] = VERMILION, is_used & units["is_inter_view"]
    kinds["list 1"] = SKY, is_temporal & [False, True]
    kinds["list 0"] = YELLOW, is_temporal & [True, False]
    for colour, chosen in kinds.values():
        starts = centres[np.nonzero(chosen)[0]]
        canvas.draw_lines(starts, starts + units["vector"][chosen], colour)
    is_large = canvas.has_room_for_marks(regions.sides)
    for colour, chosen in kinds.values():
        canvas.draw_dots(centres[is_large & chosen.any(axis=1)], colour)
    keys = [LegendEntry(label, [colour]) for label, (colour, _) in reversed(kinds.items())]
    return [*keys, LegendEntry("from the block's centre to its reference, to scale")]


def _draw_bits(canvas: Canvas) -> list[LegendEntry]:
    from matplotlib import colormaps

    picture = canvas.picture
    bits = picture.ctu_bits.ravel()
    boxes = ctu_boxes(np.ones_like(picture.ctu_bits), picture.ctu_size)
    heat = bits / max(bits.max(), 1)
    owners = canvas.owners(boxes)
    colour_map = colormaps["viridis"]
    canvas.show_picture(1)
    canvas.tint(colour_map(heat, bytes=True)[:, :3].take(owners, axis=0), 0.75)
    canvas.paint(edges(owners), BLACK, 0.5)
    inks = np.where(heat[:, None] > 0.6, BLACK, WHITE).astype(np.uint8)
    stamp_numbers(canvas, bits, _visible(boxes, picture), inks)
    ramp = colour_map(np.linspace(0, 1, 32), bytes=True)[:, :3].tolist()
    return [
        LegendEntry(f"0 to {bits.max()} bits in a CTU", ramp),
        LegendEntry(f"{bits.sum()} in all"),
    ]


def _visible(boxes: Boxes, picture: InspectedPicture) -> Boxes:
    """What cropping leaves of each box."""
    first = np.array(picture.origin)
    last = np.add(first, (picture.frame.width, picture.frame.height))
    starts, ends = boxes[:, :2].clip(first, last), (boxes[:, :2] + boxes[:, 2:]).clip(first, last)
    return np.hstack([starts, ends - starts])


def _draw_tool(canvas: Canvas, tool: str) -> list[LegendEntry]:
    owners = canvas.owners(canvas.picture.blocks_using(tool))
    canvas.show_picture(0.7)
    canvas.outline(boxes_of(canvas.picture.coding_units), WHITE, 0.2)
    canvas.paint(owners >= 0, ORANGE, 0.55)
    canvas.paint(edges(owners), YELLOW)
    if tool not in canvas.picture.traits.tools:
        return [LegendEntry(f"{tool}: no blocks are recorded for this codec")]
    return [LegendEntry(f"{tool}: {np.mean(owners >= 0):.1%} of the picture", [ORANGE])]


_DRAWERS: dict[str, Callable[[Canvas], list[LegendEntry]]] = {
    "partition": draw_partition,
    "modes": draw_modes,
    "chroma": draw_chroma,
    "motion": _draw_motion,
    "bits": _draw_bits,
}
