"""Judges an encode against its target rate. In hybrid 3DTV, that is the side stream's."""

from viewlab.codecs.common.rate_control import RATE_TOLERANCE
from viewlab.results.figures import EncodeResult
from viewlab.studies.hybrid.broadcast import SIDE_TOLERANCE
from viewlab.video.layer_names import SIDE

TOLERANCE = float(RATE_TOLERANCE)


def tolerance_of(result: EncodeResult) -> float:
    return SIDE_TOLERANCE if SIDE in result.layers else TOLERANCE


def misses_target(result: EncodeResult, kbps: float) -> bool:
    reached = result.layers.get(SIDE, result.total).kbps
    return abs(reached / kbps - 1) > tolerance_of(result)
