"""The format in which 360-degree video is coded."""

from typing import Literal

from pydantic import field_validator

from viewlab.settings.section import Section
from viewlab.video.hints import parse_size

CUBEMAPS = ("cmp", "eac")


class SphereSettings(Section):
    projection: Literal["erp", "perp", "eap", "cmp", "eac"] | None = None
    """The coding format: equirectangular, the same with 8 columns of padding on each side, equal-
    area, cubemap or equi-angular cubemap. The source's own when null."""
    size: str | None = None
    """The coding format's size before padding, such as `4432x2216`. When null: that of
    `source_formats`, or else the source's own. A cubemap's faces are then a quarter of the source's
    width."""

    @field_validator("size", mode="before")
    @classmethod
    def _read_size(cls, value: object) -> str | None:
        return None if value is None else "x".join(map(str, parse_size(value)))
