"""The names of the projections, apart from their geometry so that commands start quickly."""

from typing import Literal

ProjectionName = Literal["erp", "perp", "eap", "cmp", "eac"]
