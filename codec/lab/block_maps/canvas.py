"""A decoded picture to draw on. Each stroke takes all of its blocks at once."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from viewlab.codecs.common.pictures import InspectedPicture
from viewlab.video.frame import Frame

Colour = tuple[int, int, int]
Pixels = NDArray[np.uint8]
Mask = NDArray[np.bool_]
Boxes = NDArray[np.integer[Any]]  # rows of x, y, width and height, in the coded picture
Points = NDArray[np.floating[Any]]  # rows of x and y, in the coded picture

_CELL = 4  # every block's sides are multiples of it
# ITU-R BT.709 in limited range: each of R, G and B from Y, U, V and a constant.
_TO_RGB = (1.164, 0, 1.793, -248.1, 1.164, -0.213, -0.533, 76.9, 1.164, 2.112, 0, -289.0)


class Canvas:
    """An image to draw on. `pixels` shows the cropped picture, `scale` to a sample's side."""

    def __init__(self, picture: InspectedPicture, scale: float) -> None:
        self.picture, self.scale = picture, scale
        frame, (left, top) = picture.frame, picture.origin
        width, height = (max(1, round(side * scale)) for side in (frame.width, frame.height))
        self.pixels: Pixels = np.zeros((height, width, 3), np.uint8)
        self._cell_columns = (np.arange(width) * frame.width // width + left) // _CELL
        self._cell_rows = (np.arange(height) * frame.height // height + top) // _CELL

    def show_picture(self, brightness: float, *, in_colour: bool = False) -> None:
        frame = self.picture.frame
        in_colour &= frame.has_chroma
        shown = Frame(frame.planes if in_colour else frame.planes[:1], frame.bit_depth)
        height, width, _ = self.pixels.shape
        method = Image.Resampling.NEAREST if self.scale >= 1 else Image.Resampling.BOX
        planes = [
            Image.fromarray(plane).resize((width, height), method)
            for plane in shown.at_bit_depth(8).planes
        ]
        image = Image.merge("RGB", planes).convert("RGB", _TO_RGB) if in_colour else planes[0]
        self.pixels = np.array(image.point(lambda level: level * brightness).convert("RGB"))

    def owners(self, boxes: Boxes) -> NDArray[np.int32]:
        """For each pixel, the row of the box that covers it, or -1. Boxes must not overlap."""
        rows, columns = np.array(self.picture.ctu_bits.shape) * self.picture.ctu_size // _CELL
        x, y, width, height = boxes.T // _CELL
        numbers = np.arange(1, len(boxes) + 1, dtype=np.int32)
        # Marks at the four corners, summed along both axes, fill each box with its number.
        corners = np.zeros((rows + 1, columns + 1), np.int32)
        np.add.at(corners, (y, x), numbers)
        np.add.at(corners, (y, x + width), -numbers)
        np.add.at(corners, (y + height, x), -numbers)
        np.add.at(corners, (y + height, x + width), numbers)
        cells: NDArray[np.int32] = (
            corners.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32) - 1
        )
        return cells.take(self._cell_rows, axis=0).take(self._cell_columns, axis=1)

    def tint(self, colours: Pixels, opacity: float) -> None:
        """Lay another image over all of the picture."""
        below, above = Image.fromarray(self.pixels), Image.fromarray(colours)
        self.pixels = np.array(Image.blend(below, above, opacity))

    def paint(self, mask: Mask, colour: Colour, opacity: float = 1) -> None:
        image = Image.fromarray(self.pixels)
        image.paste(colour, mask=Image.fromarray(mask * np.uint8(255 * opacity)))
        self.pixels = np.array(image)

    def outline(self, boxes: Boxes, colour: Colour, opacity: float = 1) -> None:
        self.paint(edges(self.owners(boxes)), colour, opacity)

    def draw_lines(self, starts: Points, ends: Points, colour: Colour) -> None:
        """Draws all lines together, a pixel at a time; the short ones drop out."""
        starts, ends = self.to_pixels(starts), self.to_pixels(ends)
        lengths = np.ceil(np.abs(ends - starts).max(axis=1))
        order = np.argsort(-lengths)
        steps = ((ends - starts) / np.maximum(lengths, 1)[:, None])[order]
        starts, lengths = starts[order], lengths[order]
        longest = min(int(lengths.max(initial=0)), max(self.pixels.shape))
        for step, count in enumerate(np.searchsorted(-lengths, -np.arange(longest + 1), "right")):
            self._plot(starts[:count] + step * steps[:count], colour)

    def draw_dots(self, centres: Points, colour: Colour) -> None:
        square = np.argwhere(np.ones((3, 3))) - 1
        self._plot((self.to_pixels(centres)[:, None] + square).reshape(-1, 2), colour)

    def to_pixels(self, points: Points) -> Points:
        return np.asarray((points - self.picture.origin) * self.scale)

    def _plot(self, positions: Points, colour: Colour) -> None:
        x, y = np.floor(positions).astype(np.intp).T
        height, width, _ = self.pixels.shape
        inside = (x >= 0) & (x < width) & (y >= 0) & (y < height)
        self.pixels[y[inside], x[inside]] = colour


def edges(owners: NDArray[np.int32]) -> Mask:
    """The pixels whose owner is not that of the pixel above, or of the one to the left."""
    mask = np.zeros(owners.shape, np.bool_)
    mask[1:] = owners[1:] != owners[:-1]
    mask[:, 1:] |= owners[:, 1:] != owners[:, :-1]
    return mask


def boxes_of(units: NDArray[np.void]) -> Boxes:
    """The x, y, width and height of coding, prediction or transform units."""
    sides = ("size", "size") if "size" in (units.dtype.names or ()) else ("width", "height")
    return np.column_stack([units[name] for name in ("x", "y", *sides)])


def centres_of(boxes: Boxes) -> Points:
    return boxes[:, :2] + boxes[:, 2:] / 2
