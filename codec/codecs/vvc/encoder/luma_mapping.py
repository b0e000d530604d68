"""Chooses the mapping of LMCS from a source picture."""

from viewlab.codecs.vvc.syntax.lmcs import BINS, LmcsData
from viewlab.settings.schema import Settings
from viewlab.video.frame import Frame


def choose_mapping(frame: Frame, settings: Settings) -> LmcsData | None:
    """Spreads video's nominal range over all codewords, if the picture keeps to that range."""
    luma, width = frame.planes[0], (1 << frame.bit_depth) // BINS
    if int(luma.min()) < width or int(luma.max()) >= (BINS - 1) * width:
        return None
    extra = width // 32
    return LmcsData(1, 1, extra.bit_length() - 1, [0, *[extra] * (BINS - 2), 0])
