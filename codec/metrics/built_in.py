"""The metrics that come with viewlab beside PSNR, by the names under which users ask for them."""

from collections.abc import Callable, Collection
from functools import partial

from viewlab.metrics.iv_psnr import iv_psnr
from viewlab.metrics.psnr import psnr, yuv_psnr
from viewlab.metrics.scorer import MeanScorer, Metric, Scorer
from viewlab.metrics.ssim import SIMILARITIES, check_ssim
from viewlab.support.errors import InputError, named_errors
from viewlab.video.clip import Clip, note
from viewlab.video.frame import Frame, VideoFormat

VMAF, XPSNR, IV_PSNR, YUV_PSNR = "vmaf", "xpsnr", "iv_psnr", "psnr_yuv"
SYNTHESIZED_IV_PSNR = "synthesized_iv_psnr"  # in the quality of a whole stream

# These see each picture alone. The others follow a clip in time.
PICTURE_METRICS: dict[str, Metric] = {
    **SIMILARITIES,
    IV_PSNR: iv_psnr,
    YUV_PSNR: lambda reference, test: yuv_psnr(*psnr(reference, test)),
}
# The key of each metric's figure in the results.
FIGURE_NAMES = {name: name for name in PICTURE_METRICS} | {VMAF: VMAF, XPSNR: "xpsnr_y"}


def new_scorer(name: str, format: VideoFormat) -> Scorer:
    """Starts to measure a clip. Raises InputError for an unfit format."""
    check, start = _check_and_start(name)
    check(format)
    return start(format)


def check_metrics(names: Collection[str], source: Clip, format: VideoFormat) -> None:
    """Refuses metrics that cannot measure a `source`, whose pictures they will get in `format`."""
    with named_errors(source.origin):
        for check, _ in map(_check_and_start, names):
            check(format)
    if (YUV_PSNR in names or IV_PSNR in names) and all(map(_is_grey, source.frames())):
        if YUV_PSNR in names:
            raise InputError(f"{source.origin}: {YUV_PSNR} needs colour, but the pictures are grey")
        note(source.origin, "is grey, and chroma without error raises its IV-PSNR")


def _check_and_start(
    name: str,
) -> tuple[Callable[[VideoFormat], None], Callable[[VideoFormat], Scorer]]:
    # PyAV takes long to load, so it is left alone until one of its filters is asked for.
    if name == VMAF:
        from viewlab.metrics.vmaf import VmafScorer, check_vmaf

        return check_vmaf, VmafScorer
    if name == XPSNR:
        from viewlab.metrics.xpsnr import XpsnrScorer, check_xpsnr

        return check_xpsnr, XpsnrScorer
    check = check_ssim if name in SIMILARITIES else partial(_check_colour, name)
    return check, lambda _: MeanScorer(PICTURE_METRICS[name])


def _check_colour(name: str, format: VideoFormat) -> None:
    if not format.has_chroma:
        raise InputError(f"{name} needs colour, but the pictures are {format}")


def _is_grey(frame: Frame) -> bool:
    neutral = 1 << frame.bit_depth - 1
    return all((plane == neutral).all() for plane in frame.planes[1:])
