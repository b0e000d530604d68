"""What the user states about a file, in options or in a descriptor's keys."""

import re
from fractions import Fraction
from typing import Annotated, Literal, NamedTuple

from pydantic import BaseModel, ConfigDict, Field, PlainValidator

from viewlab.support.errors import InputError

FrameRate = Fraction | float | str
Size = tuple[int, int] | str
Arrangement = Literal["side-by-side", "top-and-bottom"]
PackingChoice = Literal[Arrangement, "auto"]
Eye = Literal["left", "right"]

# A stream carries the frame rate as two 32-bit numbers, and Y4M as two signed ones.
MAX_RATE_TERM = 2**31 - 1
_NTSC_RATES = {
    Fraction(rounded): Fraction(1000 * nominal, 1001)
    for nominal, spellings in {
        24: ("23.976", "23.98"),
        30: ("29.97",),
        60: ("59.94",),
        120: ("119.88",),
    }.items()
    for rounded in spellings
}


def parse_fps(value: object) -> Fraction:
    """Read 50, 30000/1001 or 30000:1001. The rounded NTSC rates, such as 29.97, become exact."""
    text = str(value).strip().replace(":", "/")
    if not re.fullmatch(r"\d+(\.\d*|/[1-9]\d*)?", text) or not (rate := Fraction(text)):
        raise ValueError(f"expected a frame rate such as 50, 29.97 or 30000/1001, not {value!r}")
    rate = _NTSC_RATES.get(rate, rate) if "." in text else rate
    if max(rate.numerator, rate.denominator) > MAX_RATE_TERM:
        rate = rate.limit_denominator(100_000)
    if not 0 < rate.numerator <= MAX_RATE_TERM:
        raise ValueError(f"the frame rate {value} is out of range")
    return rate


def parse_size(value: object) -> tuple[int, int]:
    text = "x".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
    match = re.fullmatch(r"\s*([1-9]\d{0,8})\s*[xX\u00d7]\s*([1-9]\d{0,8})\s*", text)
    if not match:
        raise ValueError(f"expected a size such as 416x240, not {value!r}")
    return int(match[1]), int(match[2])


class Packing(NamedTuple):
    """How two views share a picture. The first is the left half, or the upper one."""

    arrangement: Arrangement
    first_eye: Eye

    def __str__(self) -> str:
        return f"{self.arrangement}, {self.first_eye} eye first"

    @property
    def axis(self) -> int:
        """The axis of a plane that is cut in two."""
        return int(self.arrangement == "side-by-side")


class Hints(BaseModel):
    """What the user states about a file."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    size: Annotated[tuple[int, int], PlainValidator(parse_size)] | None = None
    fps: Annotated[Fraction, PlainValidator(parse_fps)] | None = None
    bit_depth: int | None = Field(default=None, ge=8, le=16)
    packing: PackingChoice | None = None
    """How each picture of a texture holds two views. `auto` goes by a movie's own tag."""
    first_eye: Eye | None = None
    """The eye in the left or upper half. By default the one that a movie names, else the left."""


def required_fps(fps: Fraction | None, origin: str) -> Fraction:
    """The frame rate, which must be known: every rate depends on it, so it has no default."""
    if fps is None:
        raise InputError(
            f"{origin}: the frame rate is unknown; give --fps, or 'fps' in a descriptor"
        )
    return fps
