"""Shows 360-degree video in a subjective test as a viewer would see it: through a viewport."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain

from viewlab.results.model import Point
from viewlab.studies.common.study import Viewing
from viewlab.video.frame import Frame, VideoFormat
from viewlab.video.sphere.geometry import Layout
from viewlab.video.sphere.names import ProjectionName
from viewlab.video.sphere.viewports import Viewport, view_renderers


class ViewportViewing(Viewing):
    """Takes each sequence's viewports and each variant's projection. Flat video stays as it is."""

    def __init__(
        self, viewports: Mapping[str, Sequence[Viewport]], projections: Mapping[str, ProjectionName]
    ) -> None:
        self._viewports, self._projections = viewports, projections

    def window_count(self, point: Point) -> int:
        return len(self._viewports[point.sequence]) if point.result.coding_format else 1

    def format(self, point: Point, window: int, source: VideoFormat) -> VideoFormat:
        width, height = self._viewports[point.sequence][window].size
        return replace(source, width=width, height=height) if point.result.coding_format else source

    def shown(
        self, point: Point, window: int, frames: Iterator[Frame], *, is_decoded: bool
    ) -> Iterator[Frame]:
        if not point.result.coding_format:
            return frames
        projection = self._projections[point.variant] if is_decoded else "erp"
        viewport = self._viewports[point.sequence][window]
        return _views(frames, projection, viewport, point.result.frames)


def _views(
    frames: Iterator[Frame], projection: ProjectionName, viewport: Viewport, count: int
) -> Iterator[Frame]:
    first = next(frames)
    layout = Layout.of_frame(projection, first.width, first.height)
    renderers = view_renderers(layout, viewport, count)
    for frame, render in zip(chain([first], frames), renderers, strict=True):
        yield render(frame)
