"""Renders what a viewer at the centre of the sphere sees: a rectilinear picture."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from viewlab.support.arguments import check_fields, checked_arguments
from viewlab.support.errors import InputError, named_errors
from viewlab.video.frame import Frame, check_size, chroma_shape
from viewlab.video.sphere.geometry import Layout, column_centres, sample_centres
from viewlab.video.sphere.projections import Directions, Indices
from viewlab.video.sphere.sampling import FilterName, Positions, Resampler, Sampler
from viewlab.video.sphere.trigonometry import cosine, sine, tangent

Gaze = tuple[float, float]
"""Yaw and pitch in degrees."""

_TURN = 360
_MAX_YAW = 1_000_000


@dataclass(frozen=True, kw_only=True)
class Viewport:
    """A window on the sphere. Angles are in degrees, and the defaults are JVET's.

    Yaw turns to the right of an ERP picture's centre, and pitch upward. With `end_yaw` or
    `end_pitch`, the angle changes evenly from the clip's first picture to its last. It is shown
    through a Lanczos filter, and measured through `psnr_filter`; 360Lib's is `bilinear`.
    """

    yaw: float = 0.0
    pitch: float = 0.0
    end_yaw: float | None = None
    end_pitch: float | None = None
    fov: tuple[float, float] = (78.1, 49.1)
    size: tuple[int, int] = (1920, 1080)
    psnr_filter: FilterName = "lanczos"

    def __post_init__(self) -> None:
        check_fields(self)
        for yaw, pitch in (self.gaze(0), self.gaze(1)):
            if not abs(yaw) <= _MAX_YAW:
                raise InputError(
                    f"a viewport's yaw must be finite and within {_MAX_YAW}, not {yaw:g}"
                )
            if not -90 <= pitch <= 90:
                raise InputError(f"a viewport's pitch must be from -90 to 90, not {pitch:g}")
        if not all(0 < angle < 180 for angle in self.fov):
            raise InputError(
                "a viewport's field of view must be above 0 and below 180 degrees, "
                f"not {self.fov[0]:g}x{self.fov[1]:g}"
            )
        with named_errors("the viewport"):
            check_size(*self.size)

    @checked_arguments
    def gaze(self, progress: float) -> Gaze:
        """Yaw and pitch when `progress`, from 0 to 1, of the clip has passed."""
        if not 0 <= progress <= 1:
            raise InputError(f"progress must be from 0 to 1, not {progress:g}")

        def between(start: float, end: float | None) -> float:
            if end is None or progress == 0:
                return start
            return end if progress == 1 else start + progress * (end - start)

        return between(self.yaw, self.end_yaw), between(self.pitch, self.end_pitch)


def shortened(viewport: Viewport, share: float) -> Viewport:
    """The start of a viewport's path, as far as it comes in this share of the time."""
    yaw, pitch = viewport.gaze(share)
    return replace(viewport, end_yaw=yaw, end_pitch=pitch)


class ViewRenderer:
    """Renders a viewport in one direction, from any number of frames."""

    def __init__(self, layout: Layout, viewport: Viewport, gaze: Gaze, filter: FilterName) -> None:
        self.gaze = gaze
        self._resample = Resampler(layout, partial(_locate_view, viewport, gaze), filter)

    def __call__(self, frame: Frame) -> Frame:
        return Frame(tuple(self._resample(frame)), frame.bit_depth)


def view_renderers(
    layout: Layout, viewport: Viewport, frame_count: int, filter: FilterName = "lanczos"
) -> Iterator[ViewRenderer]:
    """The renderer for each picture of a clip. A viewport at rest keeps its mapping."""
    renderer = None
    for index in range(frame_count):
        gaze = viewport.gaze(index / max(1, frame_count - 1))
        if renderer is None or renderer.gaze != gaze:
            renderer = ViewRenderer(layout, viewport, gaze, filter)
        yield renderer


def _locate_view(viewport: Viewport, gaze: Gaze, sampler: Sampler, subsampling: int) -> Positions:
    width, height = viewport.size
    half_width, half_height = (tangent(angle / (2 * _TURN)) for angle in viewport.fov)
    yaw, pitch = (angle % _TURN / _TURN for angle in gaze)
    sin_yaw, cos_yaw, sin_pitch, cos_pitch = sine(yaw), cosine(yaw), sine(pitch), cosine(pitch)
    step = 1 << subsampling

    def field(rows: Indices, columns: Indices) -> Directions:
        x = half_width * (2 * column_centres(columns, width / step, subsampling) - 1)
        y = half_height * (1 - 2 * sample_centres(rows, height / step))
        ahead, up = cos_pitch - y * sin_pitch, sin_pitch + y * cos_pitch
        return Directions(ahead * cos_yaw - x * sin_yaw, ahead * sin_yaw + x * cos_yaw, up)

    shape = chroma_shape(height, width) if subsampling else (height, width)
    return sampler.locate_picture(shape, field)
