"""Works around FFmpeg's VVC decoder, whose x86 vector code gives wrong samples at 8 bits.

With PyAV 18 that shows on every 8-bit conformance stream, and without any error. Its plain C code
decodes them as published.
"""

import ctypes
import threading
from collections.abc import Callable, Iterator
from functools import cache

import av

from viewlab.support.errors import InputError

_NO_VECTOR_CODE, _DETECT = 0, -1
_LOCK = threading.Lock()


def is_misdecoded(codec: str, bit_depth: int) -> bool:
    return codec == "vvc" and bit_depth == 8


def without_vector_code(pictures: Iterator[av.VideoFrame], origin: str) -> Iterator[av.VideoFrame]:
    """Decodes with FFmpeg's vector code off. That is process-wide, so only for each picture."""
    if (force_cpu_flags := _cpu_switch()) is None:
        raise InputError(f"{origin}: this FFmpeg may decode 8-bit VVC wrongly; use another decoder")
    while True:
        with _LOCK:
            force_cpu_flags(_NO_VECTOR_CODE)
            try:
                picture = next(pictures, None)
            finally:
                force_cpu_flags(_DETECT)
        if picture is None:
            return
        yield picture


@cache
def _cpu_switch() -> Callable[[int], object] | None:
    """FFmpeg's av_force_cpu_flags, which PyAV does not wrap but its modules are linked to."""
    try:
        return ctypes.CDLL(av.logging.__file__).av_force_cpu_flags
    except (AttributeError, OSError):
        return None
