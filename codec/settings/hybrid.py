"""Hybrid 3DTV: two base streams, and a side stream for conditional replenishment (Kwon et al.)."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from viewlab.settings.section import Section
from viewlab.video.hints import parse_size

_Kbps = Annotated[float, Field(ge=1, le=1_000_000)]
_Price = Annotated[int, Field(ge=0, le=10_000)]


class HybridSettings(Section):
    enabled: bool = False
    """An experiment simulates hybrid 3DTV's three streams instead of coding one."""
    left_codec: Literal["mpeg2", "hevc"] = "mpeg2"
    """The codec of the left view: FFmpeg's MPEG-2, or viewlab's HEVC with the other settings."""
    left_kbps: _Kbps = 12000
    """The rate of the left view."""
    left_size: str | None = None
    """The size of the left view and of the enhanced right view. The source's own when null."""
    right_codec: Literal["h264", "hevc"] = "h264"
    """The codec of the small right view: x264, or viewlab's HEVC with the other settings."""
    right_kbps: _Kbps = 480
    """The rate of the small right view."""
    right_size: str = "416x240"
    """The size of the small right view."""
    side_kbps: _Kbps = 240
    """The rate of the side stream."""
    refresh_period: int = Field(default=30, ge=1, le=100_000)
    """The number of pictures from one refresh point of the side stream to the next."""
    cleanup: Literal["none", "spatial", "temporal", "both", "joint"] = "temporal"
    """How the side stream's modes that are isolated in space or time are removed."""
    spatial_price: _Price = 4
    """With `hybrid.cleanup: joint`, the absolute error that a change of mode between two adjacent
    8x8 cells is worth."""
    temporal_price: _Price = 100
    """With `hybrid.cleanup: joint`, the absolute error that is charged for a cell's change of mode
    which the next picture would undo."""
    detail: bool = False
    """Offer a mode that adds the left view's high frequencies to the enlarged view."""

    @field_validator("left_size", "right_size", mode="before")
    @classmethod
    def _read_size(cls, value: object) -> str | None:
        if value is None:
            return None
        width, height = parse_size(value)
        if width % 2 or height % 2 or min(width, height) < 16:
            raise ValueError(f"both sides must be even and at least 16, not {width}x{height}")
        return f"{width}x{height}"
