"""The geometry of a rectified row of cameras, in exact arithmetic."""

from fractions import Fraction

from viewlab.support.errors import InputError
from viewlab.video.view import Camera

QUARTERS = 4
LINE_SHIFT = 16

_LINE_ONE = 1 << LINE_SHIFT


def displacement(source: Camera, target: Camera, nearness: Fraction) -> Fraction:
    """How many samples further right `target` sees a point than `source` does.

    `nearness` is the point's depth sample as a share of the top value: 0 at z_far, 1 at z_near.
    """
    inverse_z = nearness / Fraction(source.z_near) + (1 - nearness) / Fraction(source.z_far)
    baseline = Fraction(target.position) - Fraction(source.position)
    shift = Fraction(target.shift) - Fraction(source.shift)
    return shift - Fraction(source.focal) * baseline * inverse_z


def disparity_line(source: Camera, target: Camera, bit_depth: int) -> tuple[int, int]:
    """The scale and offset that turn a depth sample of `source` into a disparity.

    A sample of depth v lies `(scale * v + offset) >> LINE_SHIFT` quarter samples further right in
    `target`. The offset includes the rounding.
    """
    far, near = (displacement(source, target, Fraction(end)) for end in (0, 1))
    unit = QUARTERS * _LINE_ONE
    return round(unit * (near - far) / ((1 << bit_depth) - 1)), round(unit * far) + _LINE_ONE // 2


def rightward_position(camera: Camera) -> float:
    """The camera's place on an axis that points right, whichever way its own axes point."""
    return camera.position if (camera.focal > 0) == (camera.z_near > 0) else -camera.position


def camera_between(left: Camera, right: Camera, share: Fraction) -> Camera:
    """The camera `share` of the way from `left` to `right`, or beyond them outside 0 to 1."""

    def mix(start: float, end: float) -> float:
        try:
            return float((1 - share) * Fraction(start) + share * Fraction(end))
        except OverflowError:
            raise InputError(f"the camera values {start:g} and {end:g} are too large") from None

    place = {"position": mix(left.position, right.position), "shift": mix(left.shift, right.shift)}
    return left.model_copy(update=place)
