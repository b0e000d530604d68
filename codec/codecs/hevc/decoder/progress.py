"""Knows the pictures that threads are still decoding, for the pictures that read them."""

from collections.abc import Iterable

from viewlab.kernels.common.picture import Picture
from viewlab.kernels.hevc.coding import RowProgress


class UnfinishedPictures:
    """The progress of each of a stream's pictures that is not whole. Those that fail stay so."""

    def __init__(self) -> None:
        self._progress: dict[Picture, RowProgress] = {}

    def expect(self, picture: Picture) -> RowProgress:
        self._progress[picture] = rows = RowProgress()
        return rows

    def end(self, picture: Picture, *, is_whole: bool) -> None:
        self._progress[picture].end(is_whole=is_whole)
        if is_whole:
            del self._progress[picture]

    def among(self, pictures: Iterable[Picture]) -> list[RowProgress]:
        return list(filter(None, map(self._progress.get, pictures)))
