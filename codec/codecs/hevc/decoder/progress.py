"""Lets a picture wait for those that it reads, which other threads may still be decoding."""

import threading
from collections.abc import Iterable

from viewlab.kernels.common.picture import Picture
from viewlab.support.errors import StreamError


class Progress:
    """Knows which of a stream's pictures are not whole. Those that fail stay so."""

    def __init__(self) -> None:
        self._unfinished: dict[Picture, threading.Lock] = {}

    def expect(self, picture: Picture) -> None:
        self._unfinished[picture] = lock = threading.Lock()
        lock.acquire()

    def end(self, picture: Picture, *, is_whole: bool) -> None:
        lock = self._unfinished.pop(picture) if is_whole else self._unfinished[picture]
        lock.release()

    def wait_for(self, pictures: Iterable[Picture]) -> None:
        for picture in pictures:
            if lock := self._unfinished.get(picture):
                with lock:
                    if picture in self._unfinished:
                        raise StreamError("a picture that it reads is damaged")
