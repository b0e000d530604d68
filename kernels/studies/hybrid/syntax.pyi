from viewlab.kernels.studies.hybrid.field import _Field

FRESH_MODELS: bytes
"""The probability models at a refresh point."""

def write_field(
    field: _Field, previous: _Field | None, models: bytes, has_detail: bool
) -> tuple[bytes, bytes]:
    """The coded field, and the models after it. `previous` is None at a refresh point."""

def read_field(
    data: bytes, field: _Field, previous: _Field | None, models: bytes, has_detail: bool
) -> bytes:
    """Fills `field`, and returns the models after it. Raises ValueError for wrong data."""
