"""How a parameter set states the frame rate."""

from fractions import Fraction

from viewlab.support.errors import InputError

_VIDEO_CLOCK_HZ = 27_000_000


def clock_of(fps: Fraction) -> tuple[int, int]:
    """A tick and its time scale, at 27 MHz if possible: small numbers need emulation prevention."""
    for time_scale in (_VIDEO_CLOCK_HZ, fps.numerator):
        tick = time_scale / fps
        if tick.denominator == 1 and max(time_scale, tick.numerator) < 1 << 32:
            return tick.numerator, time_scale
    raise InputError(f"cannot code a frame rate of {fps}: give it as a ratio of 32-bit numbers")
