"""The text on a block map: its legend, and a number in each block."""

from collections.abc import Sequence
from dataclasses import dataclass
from string import digits

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from viewlab.codecs.common.unit_boxes import Boxes
from viewlab.lab.block_maps.canvas import Canvas, Colour, Pixels, centres_of

_PAPER, _INK = (24, 24, 24), (240, 240, 240)
_MIN_LEGEND_SIZE = 14
_LETTERS_PER_LINE = 72
_NUMBER_SIZES = (9, 18)  # the least that can be read, and the most that is needed
_SIZE_PER_DIGIT_WIDTH = 1.6


@dataclass(frozen=True)
class LegendEntry:
    """An entry of a legend. Its swatch has `colours` side by side."""

    label: str
    colours: Sequence[Colour] = ()


def with_legend(pixels: Pixels, keys: Sequence[LegendEntry]) -> Pixels:
    """Add a strip below the picture, with as many lines as the keys need."""
    width = pixels.shape[1]
    size = max(_MIN_LEGEND_SIZE, width // _LETTERS_PER_LINE)
    font, margin = ImageFont.load_default(size), size // 2
    line_height = size + margin
    strip = Image.new("RGB", (width, margin + len(keys) * line_height), _PAPER)
    pen = ImageDraw.Draw(strip)
    x, y = margin, margin
    for key in keys:
        swatch_width = size * min(len(key.colours), 2)
        indent = swatch_width + margin if key.colours else 0
        length = indent + round(font.getlength(key.label))
        if x > margin and x + length > width:
            x, y = margin, y + line_height
        if key.colours:
            swatch = Image.fromarray(np.array([key.colours], np.uint8))
            strip.paste(swatch.resize((swatch_width, size), Image.Resampling.NEAREST), (x, y))
        pen.text((x + indent, y + size // 2), key.label, _INK, font, anchor="lm")
        x += length + size + margin
    return np.vstack([pixels, np.asarray(strip)[: y + line_height]])


def stamp_numbers(canvas: Canvas, numbers: NDArray[np.int64], boxes: Boxes, inks: Pixels) -> None:
    """Write a number in the middle of each box that has room for it, in that box's ink."""
    places = len(str(numbers.max()))
    room = boxes[:, 2:] * canvas.scale
    size = int(np.clip(_SIZE_PER_DIGIT_WIDTH * (room.max() - 4) / places, *_NUMBER_SIZES))
    glyphs = _glyphs(size)
    width = glyphs.shape[2]
    lengths = np.char.str_len(numbers.astype(str))
    fits = (lengths * width < room[:, 0]) & (size < room[:, 1])
    x, y = canvas.to_pixels(centres_of(boxes)).astype(np.intp).T
    for place in range(places):
        own = fits & (place < lengths)
        left = x[own] + lengths[own] * width // 2 - (place + 1) * width
        rows = (y[own] - size // 2)[:, None, None] + np.arange(size)[:, None]
        columns = left[:, None, None] + np.arange(width)
        cover = glyphs[numbers[own] // 10**place % 10, ..., None] / 255
        below = canvas.pixels[rows, columns]
        canvas.pixels[rows, columns] = below * (1 - cover) + inks[own, None, None] * cover


def _glyphs(size: int) -> Pixels:
    """The ten digits, all of one size."""
    font = ImageFont.load_default(size)
    width = round(font.getlength("0"))
    images = [Image.new("L", (width, size)) for _ in digits]
    for digit, image in zip(digits, images, strict=True):
        ImageDraw.Draw(image).text((width / 2, size / 2), digit, 255, font, anchor="mm")
    return np.stack([np.asarray(image) for image in images])
