"""Small pictures as base64 text, which results.json and the report can both hold."""

import base64
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator

_QUALITY = 70
_START = b"\xff\xd8\xff"


def _check(text: str) -> str:
    if not base64.b64decode(text, validate=True).startswith(_START):
        raise ValueError("expected a JPEG picture in base64")
    return text


JpegText = Annotated[str, AfterValidator(_check)]


def jpeg_text(image: NDArray[np.uint8]) -> str:
    """A grey or RGB image as a JPEG file in base64."""
    import imageio.v3 as imageio

    jpeg = imageio.imwrite("<bytes>", image, extension=".jpg", quality=_QUALITY)
    return base64.b64encode(jpeg).decode()
