"""Numbered image files, such as left/%04d.png, and single images, read through imageio."""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from viewlab.support.errors import InputError, named_errors
from viewlab.support.files import file_errors
from viewlab.video.appearance import Appearance
from viewlab.video.clip import note
from viewlab.video.conversion import SampleLayout, Samples
from viewlab.video.frame import MAX_LUMA_SAMPLES, check_size
from viewlab.video.orientation import UPRIGHT, Orientation
from viewlab.video.source import Source
from viewlab.video.stored import StoredClip

if TYPE_CHECKING:
    from PIL.Image import Image

IMAGE_SUFFIXES = (".png", ".jpg", ".jpeg", ".bmp", ".tif", ".tiff", ".pgm", ".ppm", ".webp")

# The last one, since a name from the web may hold %20 before a "d".
_NUMBER_FIELD = re.compile(r"%\d*d(?!.*%\d*d)")
_FORMATS = ("PNG", "JPEG", "BMP", "TIFF", "PPM", "WEBP")
_EXIF_ORIENTATION = 0x0112
_DEEP_FORMATS = {"RGB": "rgb48le", "RGBA": "rgba64le"}
_PLAIN_MODES = {"1": "L", "CMYK": "RGB", "YCbCr": "RGB", "LAB": "RGB", "PA": "RGB"}


def is_pattern(path: Path) -> bool:
    return path.suffix.lower() in IMAGE_SUFFIXES and bool(_NUMBER_FIELD.search(path.name))


class ImageClip(StoredClip):
    def __init__(self, source: Source) -> None:
        files = [source.location] if source.location.is_file() else _numbered_files(source)
        super().__init__(source, _read_image(files[0])[0], None, len(files), files)
        if (count := _picture_count(files[0])) > 1:
            note(self.origin, f"read only the first of the {count} pictures in {files[0].name}")

    def _read_planes(self, indices: range) -> Iterator[Sequence[Samples]]:
        for index in indices:
            layout, planes = _read_image(self.paths[index])
            self._check_layout(layout, str(self.paths[index]))
            yield planes


def _numbered_files(source: Source) -> list[Path]:
    """A pattern's files in the order of their numbers, whatever their start and padding."""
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


def _read_image(path: Path) -> tuple[SampleLayout, list[Samples]]:
    with _opened(path) as file:
        decoded, orientation = _decode(file)
    image = np.atleast_3d(decoded)
    if image.dtype.kind not in "ui" or image.min() < 0 or int(image.max()) >> 16:
        raise InputError(f"{path}: expected samples of 8 or 16 bits, not {image.dtype}")
    height, width, channels = image.shape
    is_colour = channels >= 3
    layout = SampleLayout(
        width,
        height,
        8 if image.itemsize == 1 else 16,
        "RGB" if is_colour else "4:0:0",
        has_alpha=channels % 2 == 0,
    )
    if orientation != UPRIGHT:
        layout = replace(layout, appearance=Appearance(others=(f"{orientation}, as it is tagged",)))
    planes: list[Samples] = [image[..., channel] for channel in range(3 if is_colour else 1)]
    return orientation.shown(layout, planes)


def _picture_count(path: Path) -> int:
    from PIL import Image

    with _opened(path) as file, Image.open(file, formats=_FORMATS) as header:
        return int(getattr(header, "n_frames", 1))


def _decode(file: BinaryIO) -> tuple[NDArray[Any], Orientation]:
    import imageio.v3 as imageio
    from PIL import Image

    with Image.open(file, formats=_FORMATS) as header:
        check_size(*header.size)
        mode, storage = header.mode, str(header.tile[0][3] if header.tile else "")
        is_tiff, orientation = header.format == "TIFF", _orientation(header)
    file.seek(0)
    data = file.read()
    # Pillow silently cuts deep samples to 8 bits unless the image is plain grey.
    if mode in _DEEP_FORMATS and _is_deep(storage):
        image = imageio.imread(data, plugin="pyav", index=0, format=_DEEP_FORMATS[mode])
        return image[..., 2:] if storage.startswith("LA") else image, orientation
    image = imageio.imread(data, plugin="pillow", index=0, mode=_PLAIN_MODES.get(mode))
    return image, UPRIGHT if is_tiff else orientation  # Pillow has turned a TIFF already


def _orientation(header: "Image") -> Orientation:
    """An image's orientation, found without the decoding that Pillow's PNG tags would cost."""
    has_tags = header.format == "TIFF" or "exif" in header.info
    return Orientation.of_exif(header.getexif().get(_EXIF_ORIENTATION) if has_tags else None)


def _is_deep(storage: str) -> bool:
    """Whether samples exceed 8 bits, by Pillow's word for them: RGB;16B, or ('RGB', 1023)."""
    top_value = re.fullmatch(r"\('RGB', (\d+)\)", storage)
    return int(top_value[1]) > 255 if top_value else bool(re.search(r";16[BLN]", storage))


@contextmanager
def _opened(path: Path) -> Iterator[BinaryIO]:
    # Given a name, imageio would look in it for a URL or a ZIP file.
    with file_errors(path), path.open("rb") as file, named_errors(str(path)), _image_errors():
        yield file


@contextmanager
def _image_errors() -> Iterator[None]:
    from PIL import Image

    try:
        # Pillow warns of sizes that are within our limit, and refuses only ones beyond it.
        with warnings.catch_warnings(action="ignore"):
            yield
    except Image.DecompressionBombError as error:
        raise InputError(
            f"the picture is outside the limit of {MAX_LUMA_SAMPLES} samples"
        ) from error
    except (InputError, MemoryError):
        raise
    # Each of imageio's back ends has its own exceptions for a damaged file.
    except Exception as error:
        raise InputError("damaged, or not an image that can be read") from error
