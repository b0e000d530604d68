"""Takes a decoded picture through the post-filter, and measures PSNR and the chosen metrics."""

import time
from copy import copy
from dataclasses import fields

from viewlab.codecs.common.pictures import InspectedPicture, OutputPicture, shown_part
from viewlab.metrics.psnr import psnr
from viewlab.results.figures import psnr_by_name
from viewlab.settings.plugins.pictures import FilteredPicture
from viewlab.settings.plugins.tools import chosen_metrics, chosen_tool, filtered
from viewlab.settings.schema import Settings
from viewlab.video.frame import Frame
from viewlab.video.layer_names import TEXTURE, kind_of


class PictureJudge:
    """Post-filters and measures pictures. Depth gets neither the filter nor the metrics.

    The metrics that follow a clip in time are left to the plain study's meter.
    """

    def __init__(self, settings: Settings) -> None:
        self._filter = chosen_tool(settings.python, "postfilter")
        self._metrics = chosen_metrics(settings.metrics, settings.python.files)
        self.filter_seconds = 0.0

    def shown(self, decoded: OutputPicture) -> Frame:
        if self._filter is None or kind_of(decoded.layer) != TEXTURE:
            return decoded.frame
        start = time.process_time()
        picture = _told(decoded) if isinstance(decoded, InspectedPicture) else None
        frame = filtered(self._filter, decoded.frame, picture)
        self.filter_seconds += time.process_time() - start
        return frame

    def quality(self, layer: str, source: Frame, shown: Frame) -> dict[str, float]:
        metrics = self._metrics if kind_of(layer) == TEXTURE else {}
        further = {name: metric(source, shown) for name, metric in metrics.items()}
        return psnr_by_name(psnr(source, shown)) | further


def _told(picture: InspectedPicture) -> FilteredPicture:
    prediction = shown_part(picture.samples["prediction"], picture.origin, picture.frame)
    names = (field.name for field in fields(FilteredPicture) if field.name != "prediction")
    return FilteredPicture(
        prediction=prediction, **{of: copy(getattr(picture, of)) for of in names}
    )
