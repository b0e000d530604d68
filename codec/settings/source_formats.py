"""The formats in which test conditions code their own sequences, where that is not the source's."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from viewlab.settings.section import Section
from viewlab.video.hints import parse_size

_Size = Annotated[str, BeforeValidator(lambda value: "x".join(map(str, parse_size(value))))]


class SourceFormat(Section):
    source_size: _Size = Field(description="The row applies to sources of this size.")
    bit_depth: Literal[8, 10] | None = Field(
        default=None, description="Their coded bit depth, unless `bit_depth` is set."
    )
    panorama_size: _Size | None = Field(
        default=None,
        description="Their size in `erp`, `perp` or `eap`, unless `sphere.size` is set.",
    )
    cubemap_size: _Size | None = Field(
        default=None, description="Their size in `cmp` or `eac`, unless `sphere.size` is set."
    )
