"""A decoded picture to draw on. Each stroke takes all of its blocks at once."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from viewlab.codecs.common.pictures import InspectedPicture
from viewlab.codecs.common.unit_boxes import Boxes
from viewlab.support.box_fill import filled_boxes
from viewlab.video.frame import Frame, luma_of

Colour = tuple[int, int, int]
Pixels = NDArray[np.uint8]
Mask = NDArray[np.bool_]
Points = NDArray[np.floating[Any]]  # rows of x and y, in the coded picture

_USUAL_CELL = 4  # only the thinnest transform units have sides that it does not divide
_MIN_MARKED_SIDE = 12  # in pixels; a smaller block would vanish under its mark
# ITU-R BT.709 in limited range: each of R, G and B from Y, U, V and a constant.
_TO_RGB = (1.164, 0, 1.793, -248.1, 1.164, -0.213, -0.533, 76.9, 1.164, 2.112, 0, -289.0)


class Canvas:
    """An image to draw on. `pixels` shows the cropped picture, `scale` to a sample's side."""

    def __init__(self, picture: InspectedPicture, scale: float) -> None:
        self.picture, self.scale = picture, scale
        frame, (left, top) = picture.frame, picture.origin
        width, height = (max(1, round(side * scale)) for side in (frame.width, frame.height))
        self.pixels: Pixels = np.zeros((height, width, 3), np.uint8)
        self._sample_columns = np.arange(width) * frame.width // width + left
        self._sample_rows = np.arange(height) * frame.height // height + top

    def show_picture(self, brightness: float, *, in_colour: bool = False) -> None:
        height, width, _ = self.pixels.shape
        frame = self.picture.frame
        image = image_of(frame if in_colour else luma_of(frame), (width, height))
        self.pixels = np.array(image.point(lambda level: level * brightness).convert("RGB"))

    def owners(self, boxes: Boxes) -> NDArray[np.int32]:
        """For each pixel, the row of the box that covers it, or -1.

        Where boxes overlap, the number is no row, but it still changes at their edges.
        """
        cell = int(np.gcd.reduce(boxes, axis=None, initial=_USUAL_CELL))
        rows, columns = np.array(self.picture.ctu_bits.shape) * self.picture.ctu_size // cell
        numbers = np.arange(1, len(boxes) + 1, dtype=np.int32)
        cells = filled_boxes(boxes // cell, numbers, (rows, columns)) - 1
        in_rows: NDArray[np.int32] = cells.take(self._sample_rows // cell, axis=0)
        return in_rows[:, self._sample_columns // cell]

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

    def has_room_for_marks(self, sides: NDArray[np.int32]) -> Mask:
        return np.asarray(sides.min(axis=1) * self.scale >= _MIN_MARKED_SIDE)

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


def image_of(frame: Frame, size: tuple[int, int]) -> Image.Image:
    """A frame at this width and height, in RGB or without chroma in grey."""
    method = Image.Resampling.NEAREST if size[0] >= frame.width else Image.Resampling.BOX
    planes = [Image.fromarray(plane).resize(size, method) for plane in frame.at_bit_depth(8).planes]
    return Image.merge("RGB", planes).convert("RGB", _TO_RGB) if frame.has_chroma else planes[0]


def edges(owners: NDArray[np.integer[Any]]) -> Mask:
    """The pixels whose owner is not that of the pixel above, or of the one to the left."""
    mask = np.zeros(owners.shape, np.bool_)
    mask[1:] = owners[1:] != owners[:-1]
    mask[:, 1:] |= owners[:, 1:] != owners[:, :-1]
    return mask


def centres_of(boxes: Boxes) -> Points:
    return boxes[:, :2] + boxes[:, 2:] / 2
