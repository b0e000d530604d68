"""Numbered image files, such as left/%04d.png, and single images, read through imageio."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewlab.errors import InputError
from viewlab.files import file_errors
from viewlab.video.conversion import Layout, Samples
from viewlab.video.stored import Source, StoredClip

IMAGE_SUFFIXES = (".png", ".jpg", ".jpeg", ".bmp", ".tif", ".tiff", ".pgm", ".ppm", ".webp")

_NUMBER_FIELD = re.compile(r"%\d*d")
# By the colour type in the PNG header, which follows the bit depth at byte 24.
_DEEP_PNG_FORMATS = {2: "rgb48le", 4: "gray16le", 6: "rgba64le"}
_PLAIN_MODES = {"1": "L", "CMYK": "RGB", "YCbCr": "RGB", "LAB": "RGB", "PA": "RGB"}


def is_pattern(path: Path) -> bool:
    return path.suffix.lower() in IMAGE_SUFFIXES and bool(_NUMBER_FIELD.search(path.name))


class ImageClip(StoredClip):
    def __init__(self, source: Source) -> None:
        files = [source.location] if source.location.is_file() else _numbered_files(source)
        super().__init__(source, _read_image(files[0])[0], None, len(files), files)

    def _read_planes(self, indices: range) -> Iterator[Sequence[Samples]]:
        for index in indices:
            layout, planes = _read_image(self.paths[index])
            self._check_layout(layout, str(self.paths[index]))
            yield planes


def _numbered_files(source: Source) -> list[Path]:
    """In the order of their numbers, which may start anywhere and have any padding."""
    before, after = _NUMBER_FIELD.split(source.location.name, maxsplit=1)
    pattern = re.compile(f"{re.escape(before)}([0-9]+){re.escape(after)}")
    with file_errors(source.origin):
        numbered = sorted(
            (int(match[1]), path)
            for path in source.location.parent.iterdir()
            if (match := pattern.fullmatch(path.name))
        )
    if not numbered:
        raise InputError(f"{source.origin}: no image matches this pattern")
    for (number, path), (next_number, next_path) in pairwise(numbered):
        if next_number != number + 1:
            fault = "have the same number" if next_number == number else "have a gap between them"
            raise InputError(f"{source.origin}: {path.name} and {next_path.name} {fault}")
    return [path for _, path in numbered]


def _read_image(path: Path) -> tuple[Layout, list[Samples]]:
    with file_errors(path):
        data = path.read_bytes()
    try:
        image = np.atleast_3d(_decode(data))
    # Each of imageio's back ends has its own exceptions for a damaged file.
    except Exception as error:
        raise InputError(f"{path}: damaged, or not an image that can be read") from error
    if image.dtype.kind not in "ui" or image.min() < 0 or int(image.max()) >> 16:
        raise InputError(f"{path}: expected samples of 8 or 16 bits, not {image.dtype}")
    height, width, channels = image.shape
    is_colour = channels >= 3
    layout = Layout(
        width, height, 8 if image.itemsize == 1 else 16, "RGB" if is_colour else "4:0:0"
    )
    return layout, [image[..., channel] for channel in range(3 if is_colour else 1)]


def _decode(data: bytes) -> NDArray[Any]:
    import imageio.v3 as imageio

    # Pillow silently cuts 16-bit PNG to 8 bits unless it is plain grey.
    if data.startswith(b"\x89PNG") and data[24] == 16 and data[25] in _DEEP_PNG_FORMATS:
        return imageio.imread(data, plugin="pyav", index=0, format=_DEEP_PNG_FORMATS[data[25]])
    mode = imageio.immeta(data, plugin="pillow", index=0)["mode"]
    return imageio.imread(data, plugin="pillow", index=0, mode=_PLAIN_MODES.get(mode))
