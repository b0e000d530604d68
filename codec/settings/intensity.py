"""Compensation of brightness differences between cameras, before coding (Jeon and Jeon, 2005)."""

from typing import Literal

from pydantic import Field

from viewlab.settings.section import Section


class IntensitySettings(Section):
    method: Literal["none", "global", "local", "global_local", "hierarchical"] = "none"
    """How each dependent view's luma is matched to the base view's."""
    gain: Literal["any", "one", "bounded"] = "bounded"
    """Whether a block's gain is free, fixed at 1, or kept within `intensity.gain_limit`."""
    gain_limit: float = Field(default=0.2, ge=0, le=1)
    """How far a bounded gain may be from 1."""
    block: Literal[2, 4, 8, 16] = 8
    """The size of the blocks that are matched and fitted."""
    inner: float = Field(default=0.7, ge=0.1, le=0.9)
    """The inner region of `hierarchical` is a central ellipse that spans this share of the width
    and the height."""
    threshold: float = Field(default=2, ge=0, le=255)
    """`hierarchical` corrects its inner and outer regions apart if their mean differences are more
    than this many 8-bit steps apart."""
    offset: int = Field(default=0, ge=-255, le=255)
    """A mismatch to simulate. It is added, in 8-bit steps, to each dependent view's luma, and the
    sum counts as the camera's original."""
