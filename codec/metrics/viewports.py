"""The PSNR of what a viewer sees, along the paths of some viewports."""

from collections.abc import Iterable
from statistics import fmean

from viewlab.metrics.psnr import psnr
from viewlab.video.frame import Frame
from viewlab.video.sphere.geometry import Layout
from viewlab.video.sphere.viewports import Viewport, view_renderers


class ViewportMeasure:
    """Takes a clip's pictures in order. As in 360Lib, each is rendered from its own layout."""

    def __init__(
        self, viewports: Iterable[Viewport], reference: Layout, test: Layout, frame_count: int
    ) -> None:
        self._reference, self._test = reference, test
        self._renderers = [
            {
                layout: view_renderers(layout, viewport, frame_count, viewport.psnr_filter)
                for layout in (reference, test)
            }
            for viewport in viewports
        ]

    def next_psnrs(self, original: Frame, picture: Frame) -> dict[str, tuple[float, ...]]:
        """The PSNR of each plane, by prefix: the mean over the paths, and of several each one's."""
        if not self._renderers:
            return {}
        bit_depth = max(original.bit_depth, picture.bit_depth)
        original, picture = original.at_bit_depth(bit_depth), picture.at_bit_depth(bit_depth)
        by_path = {}
        for number, renderers in enumerate(self._renderers):
            render = {layout: next(own) for layout, own in renderers.items()}
            views = render[self._reference](original), render[self._test](picture)
            by_path[f"viewport{number}_"] = psnr(*views)
        mean = {"viewport_": tuple(map(fmean, zip(*by_path.values(), strict=True)))}
        return mean | by_path if len(by_path) > 1 else mean
