"""Draws how a picture was coded: its partition, modes, motion, bits, or one tool's blocks."""

from collections.abc import Callable

import numpy as np

from viewlab.codecs.common.pictures import InspectedPicture
from viewlab.lab.block_maps.canvas import (
    Boxes,
    Canvas,
    Colour,
    Mask,
    Pixels,
    boxes_of,
    centres_of,
    edges,
)
from viewlab.lab.block_maps.lettering import LegendEntry, stamp_numbers, with_legend
from viewlab.settings.tools import BLOCK_TOOLS
from viewlab.support.errors import InputError
from viewlab.support.validation import suggestion

_WHITE, _BLACK = (255, 255, 255), (0, 0, 0)
# Okabe and Ito's colours, with a darker blue, stay apart under common colour blindness.
_YELLOW, _ORANGE, _VERMILION = (240, 228, 66), (230, 159, 0), (213, 94, 0)
_SKY, _NAVY = (86, 180, 233), (0, 60, 130)
_MODE_COLOURS = {"skip": _NAVY, "merge": _SKY, "inter": _YELLOW, "intra": _VERMILION, "PCM": _WHITE}

_ENLARGED_SIDE = 1400
_STRIPE_PERIOD = 8
_MIN_MARKED_SIDE = 12  # in pixels; a smaller block would vanish under its mark
_FIRST_ANGULAR_MODE, _FIRST_VERTICAL_MODE = 2, 18
_HALF_ANGLES = (32, 26, 21, 17, 13, 9, 5, 2, 0, -2, -5, -9, -13, -17, -21, -26)
_INTRA_ANGLES = np.array([*_HALF_ANGLES, -32, *_HALF_ANGLES[::-1]])  # intraPredAngle, 8.4.4.2.6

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

    `kind` is `partition`, `modes`, `motion`, `bits`, or the name of a block-level tool.
    A small picture is enlarged by a whole factor.
    """
    check_kind(kind)
    frame = picture.frame
    canvas = Canvas(picture, max(1, _ENLARGED_SIDE // max(frame.width, frame.height)))
    keys = _DRAWERS[kind](canvas) if kind in _DRAWERS else _draw_tool(canvas, kind)
    title = f"{picture.layer}, POC {picture.poc}, {picture.slice_type}, QP {picture.qp}"
    return with_legend(canvas.pixels, [LegendEntry(title), *keys])


def check_kind(kind: str) -> None:
    kinds = [*_DRAWERS, *BLOCK_TOOLS]
    if kind not in kinds:
        raise InputError(
            f"cannot draw {kind!r}, which is neither a kind of picture nor a block-level tool; "
            f"{suggestion(kind, kinds)}"
        )


def draw_partition(canvas: Canvas) -> list[LegendEntry]:
    picture = canvas.picture
    canvas.show_picture(0.7, in_colour=True)
    canvas.outline(boxes_of(picture.transform_units), _SKY, 0.6)
    canvas.outline(partition_boxes(picture), _YELLOW, 0.7)
    canvas.outline(boxes_of(picture.coding_units), _WHITE)
    return [
        LegendEntry("coding unit", [_WHITE]),
        LegendEntry("prediction unit", [_YELLOW]),
        LegendEntry("transform unit", [_SKY]),
    ]


def partition_boxes(picture: InspectedPicture) -> Boxes:
    """The prediction units as they were signalled, however their motion varies within them."""
    units, boxes = picture.coding_units, []
    for index, name in enumerate(picture.PARTITIONS):
        squares = boxes_of(units[units["partition"] == index])
        corners, quarter = squares * (1, 1, 0, 0), squares[:, 2:3] // 4
        boxes += [corners + quarter * part for part in _PARTS[name]]
    return np.concatenate(boxes)


def _draw_modes(canvas: Canvas) -> list[LegendEntry]:
    picture = canvas.picture
    units = picture.prediction_units
    parents = picture.coding_units[units["cu"]]
    applies = {  # the first that does names the unit
        "PCM": parents["is_pcm"],
        "intra": parents["mode"] == picture.MODES.index("intra"),
        "skip": parents["mode"] == picture.MODES.index("skip"),
        "merge": units["merge_index"] >= 0,
        "inter": np.ones(len(units), np.bool_),
    }
    palette = np.array([_MODE_COLOURS[mode] for mode in applies], np.uint8)
    colours = palette[np.argmax(list(applies.values()), axis=0)]
    owners = canvas.owners(boxes_of(units))
    canvas.show_picture(1)
    canvas.tint(colours.take(owners, axis=0), 0.65)
    keys = [LegendEntry(mode, [colour]) for mode, colour in _MODE_COLOURS.items()]
    is_inter_view = (units["is_inter_view"] & (units["reference_index"] >= 0)).any(axis=1)
    if is_inter_view.any():
        stripes = np.add.outer(*map(np.arange, owners.shape)) % _STRIPE_PERIOD < 2
        canvas.paint(is_inter_view[owners] & stripes, _BLACK, 0.7)
        keys.append(LegendEntry("striped: inter-view", [_WHITE, _BLACK] * 3 + [_WHITE]))
    canvas.paint(edges(owners), _BLACK, 0.3)
    canvas.outline(boxes_of(picture.coding_units), _BLACK, 0.7)
    _draw_intra_directions(canvas)
    return [*keys, LegendEntry("white line: intra direction")]


def _draw_intra_directions(canvas: Canvas) -> None:
    units = canvas.picture.prediction_units
    is_large = units["width"] * canvas.scale >= _MIN_MARKED_SIDE
    units = units[is_large & (units["intra_mode"] >= _FIRST_ANGULAR_MODE)]
    angles = _INTRA_ANGLES[units["intra_mode"] - _FIRST_ANGULAR_MODE] / 32
    from_left = np.column_stack([np.full_like(angles, -1), angles])
    is_vertical = units["intra_mode"][:, None] >= _FIRST_VERTICAL_MODE
    reach = np.where(is_vertical, from_left[:, ::-1], from_left) * 0.3 * units["width"][:, None]
    centres = centres_of(boxes_of(units))
    canvas.draw_lines(centres - reach, centres + reach, _WHITE)


def _draw_motion(canvas: Canvas) -> list[LegendEntry]:
    units = canvas.picture.prediction_units
    boxes = boxes_of(units)
    canvas.show_picture(0.5)
    canvas.outline(boxes, _WHITE, 0.15)
    is_used = units["reference_index"] >= 0
    is_temporal = is_used & ~units["is_inter_view"]
    kinds: dict[str, tuple[Colour, Mask]] = {
        "disparity": (_VERMILION, is_used & units["is_inter_view"]),
        "list 1": (_SKY, is_temporal & [False, True]),
        "list 0": (_YELLOW, is_temporal & [True, False]),
    }
    centres = centres_of(boxes)
    for colour, chosen in kinds.values():
        starts = centres[np.nonzero(chosen)[0]]
        canvas.draw_lines(starts, starts + units["vector"][chosen], colour)
    is_large = boxes[:, 2:].min(axis=1) * canvas.scale >= _MIN_MARKED_SIDE
    for colour, chosen in kinds.values():
        canvas.draw_dots(centres[is_large & chosen.any(axis=1)], colour)
    keys = [LegendEntry(label, [colour]) for label, (colour, _) in reversed(kinds.items())]
    return [*keys, LegendEntry("from the block's centre to its reference, to scale")]


def _draw_bits(canvas: Canvas) -> list[LegendEntry]:
    from matplotlib import colormaps

    bits, boxes = canvas.picture.ctu_bits.ravel(), _ctu_boxes(canvas.picture)
    heat = bits / max(bits.max(), 1)
    owners = canvas.owners(boxes)
    colour_map = colormaps["viridis"]
    canvas.show_picture(1)
    canvas.tint(colour_map(heat, bytes=True)[:, :3].take(owners, axis=0), 0.75)
    canvas.paint(edges(owners), _BLACK, 0.5)
    inks = np.where(heat[:, None] > 0.6, _BLACK, _WHITE).astype(np.uint8)
    stamp_numbers(canvas, bits, _visible(boxes, canvas.picture), inks)
    ramp = colour_map(np.linspace(0, 1, 32), bytes=True)[:, :3].tolist()
    return [
        LegendEntry(f"0 to {bits.max()} bits in a CTU", ramp),
        LegendEntry(f"{bits.sum()} in all"),
    ]


def _ctu_boxes(picture: InspectedPicture) -> Boxes:
    y, x = picture.ctu_size * np.indices(picture.ctu_bits.shape).reshape(2, -1)
    return np.column_stack([x, y, np.full((len(x), 2), picture.ctu_size)])


def _visible(boxes: Boxes, picture: InspectedPicture) -> Boxes:
    """What cropping leaves of each box."""
    first = np.array(picture.origin)
    last = np.add(first, (picture.frame.width, picture.frame.height))
    starts, ends = boxes[:, :2].clip(first, last), (boxes[:, :2] + boxes[:, 2:]).clip(first, last)
    return np.hstack([starts, ends - starts])


def _draw_tool(canvas: Canvas, tool: str) -> list[LegendEntry]:
    owners = canvas.owners(canvas.picture.blocks_using(tool))
    canvas.show_picture(0.7)
    canvas.outline(boxes_of(canvas.picture.coding_units), _WHITE, 0.2)
    canvas.paint(owners >= 0, _ORANGE, 0.55)
    canvas.paint(edges(owners), _YELLOW)
    return [LegendEntry(f"{tool}: {np.mean(owners >= 0):.1%} of the picture", [_ORANGE])]


_DRAWERS: dict[str, Callable[[Canvas], list[LegendEntry]]] = {
    "partition": draw_partition,
    "modes": _draw_modes,
    "motion": _draw_motion,
    "bits": _draw_bits,
}
