"""The format in which 360-degree video is coded."""

from typing import Self

from pydantic import Field, field_validator, model_validator

from viewlab.settings.section import Section
from viewlab.video.hints import parse_size
from viewlab.video.sphere.names import ProjectionName


class SphereSettings(Section):
    projection: ProjectionName | None = None
    """The coding format: equirectangular, the same with 8 columns of padding on each side, equal-
    area, cubemap, equi-angular cubemap, or generalised cubemap with guard bands. The source's own
    when null."""
    size: str | None = None
    """The coding format's size before padding, such as `4432x2216`. When null: that of
    `sample_share` or of `source_formats`, or else the source's own. A cubemap's faces are then a
    quarter of the source's width."""
    sample_share: float | None = Field(default=None, gt=0, le=4)
    """The coding format has about this share of the source's samples, before padding, and the same
    number in every projection."""
    sei: bool = False
    """Name the projection in the stream, with the standard's SEI message."""
    boundary_width: int = Field(default=64, ge=1)
    """The boundary of a panorama is the CTU columns that cover this many unpadded samples at each
    edge. With 1, that is one CTU."""

    @field_validator("size", mode="before")
    @classmethod
    def _read_size(cls, value: object) -> str | None:
        return None if value is None else "x".join(map(str, parse_size(value)))

    @model_validator(mode="after")
    def _check_one_size(self) -> Self:
        if self.size and self.sample_share:
            raise ValueError("give either size or sample_share, not both")
        return self
