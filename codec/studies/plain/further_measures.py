"""The BD-rate columns of the metrics that the settings ask for beside PSNR."""

from collections.abc import Iterable, Iterator

from viewlab.metrics.built_in import FIGURE_NAMES, IV_PSNR, VMAF, XPSNR, YUV_PSNR
from viewlab.metrics.psnr import LOSSLESS_PSNR
from viewlab.results.measures import Measure
from viewlab.results.variant_traits import FurtherMetric
from viewlab.studies.common.evaluation import CurvePair

_SIMILARITY_TITLES = {"ssim": "SSIM dB", "ms_ssim": "MS-SSIM dB"}
_YUV = Measure(YUV_PSNR, YUV_PSNR, title="YUV")
_BUILT_IN = {
    name: Measure(FIGURE_NAMES[name], FIGURE_NAMES[name], scale="plain", title=title)
    for name, title in {VMAF: "VMAF", XPSNR: "XPSNR dB", IV_PSNR: "IV-PSNR dB"}.items()
} | {YUV_PSNR: _YUV}


def further_measure(metric: FurtherMetric) -> Measure:
    if (name := metric.name) in _SIMILARITY_TITLES:
        return Measure(f"{name}_db", name, scale="decibels", title=_SIMILARITY_TITLES[name])
    # Only a user's metric is stored with a direction, and it may bear a built-in one's name.
    if metric.lower_is_better is None and name in _BUILT_IN:
        return _BUILT_IN[name]
    return Measure(name, name, scale="negated" if metric.lower_is_better else "plain")


def meanings(measures: Iterable[Measure]) -> dict[str, str]:
    """For captions, the names of the metrics without their units."""
    return {
        of.name: "PSNR weighted 6:1:1" if of == _YUV else of.heading.removesuffix(" dB")
        for of in measures
    }


def lossless_plane_notes(curves: CurvePair) -> Iterator[str]:
    """A plane without error hides in the 6:1:1 mean, which it raises by over 100 dB."""
    for name, encodes in curves.by_variant.items() if curves.measure == _YUV else ():
        qualities = (picture.quality for result in encodes for picture in result.pictures)
        if any(
            of.get(YUV_PSNR, LOSSLESS_PSNR) < LOSSLESS_PSNR
            and LOSSLESS_PSNR in (of["psnr_y"], of["psnr_u"], of["psnr_v"])
            for of in qualities
        ):
            yield f"{name} has planes without error, which count as {LOSSLESS_PSNR} dB"
