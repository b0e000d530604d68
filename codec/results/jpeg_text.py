"""Small pictures as base64 text, which results.json and the report can both hold."""

import base64
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator

_QUALITY, _FINE_QUALITY = 70, 98
_START = b"\xff\xd8\xff"


def _check(text: str) -> str:
    if not base64.b64decode(text, validate=True).startswith(_START):
        raise ValueError("expected a JPEG picture in base64")
    return text


JpegText = Annotated[str, AfterValidator(_check)]


def jpeg_text(image: NDArray[np.uint8], *, is_fine: bool = False) -> str:
    """A grey or RGB image as a JPEG file in base64. A fine one keeps a codec's artefacts apart."""
    import imageio.v3 as imageio

    quality = _FINE_QUALITY if is_fine else _QUALITY
    jpeg = imageio.imwrite("<bytes>", image, extension=".jpg", quality=quality)
    return base64.b64encode(jpeg).decode()
