"""Takes a decoded picture through the post-filter, and measures PSNR and the chosen metrics."""

import time

from viewlab.metrics.psnr import psnr
from viewlab.results.figures import psnr_by_name
from viewlab.settings.plugins.tools import chosen_metrics, chosen_tool, filtered
from viewlab.settings.schema import Settings
from viewlab.video.frame import Frame
from viewlab.video.layer_names import TEXTURE, kind_of


class PictureJudge:
    """Post-filters and measures pictures. Depth gets neither the filter nor the metrics."""

    def __init__(self, settings: Settings) -> None:
        self._filter = chosen_tool(settings.python, "postfilter")
        self._metrics = chosen_metrics(settings.metrics, settings.python.files)
        self.filter_seconds = 0.0

    def shown(self, layer: str, decoded: Frame) -> Frame:
        if self._filter is None or kind_of(layer) != TEXTURE:
            return decoded
        start = time.process_time()
        frame = filtered(self._filter, decoded)
        self.filter_seconds += time.process_time() - start
        return frame

    def quality(self, layer: str, source: Frame, shown: Frame) -> dict[str, float]:
        metrics = self._metrics if kind_of(layer) == TEXTURE else {}
        further = {name: metric(source, shown) for name, metric in metrics.items()}
        return psnr_by_name(psnr(source, shown)) | further
