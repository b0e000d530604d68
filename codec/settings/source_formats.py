"""The formats in which test conditions code their own sequences, where that is not the source's."""

from typing import Annotated, Literal

from pydantic import BeforeValidator

from viewlab.settings.section import Section
from viewlab.video.hints import parse_size

_Size = Annotated[str, BeforeValidator(lambda value: "x".join(map(str, parse_size(value))))]


class SourceFormat(Section):
    source_size: _Size
    """The size of the sources that this row applies to."""
    bit_depth: Literal[8, 10] | None = None
    """The bit depth at which such sources are coded, unless `bit_depth` is set."""
    panorama_size: _Size | None = None
    """The size at which such sources are coded in `erp`, `perp` or `eap`, unless `sphere.size` is
    set."""
    cubemap_size: _Size | None = None
    """The size at which such sources are coded as a cubemap, unless `sphere.size` is set."""
