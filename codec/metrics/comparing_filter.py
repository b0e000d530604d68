"""Runs one of FFmpeg's filters that compare two videos, a pair of pictures at a time."""

import gc
import weakref
from collections.abc import Iterable, Sequence

import av
import av.filter

from viewlab.support.errors import InputError
from viewlab.video.ffmpeg import ffmpeg_errors
from viewlab.video.frame import VideoFormat


def require_filter(name: str, title: str) -> None:
    if name not in av.filter.filters_available:
        raise InputError(
            f"{title} needs FFmpeg's filter {name}, which this build of PyAV {av.__version__} "
            "lacks; PyAV's own wheels have it: pip install --force-reinstall --only-binary av av"
        )


def pixel_format(family: str, bit_depth: int) -> str:
    return family if bit_depth == 8 else f"{family}{bit_depth}le"


def next_depth(bit_depth: int, offered: Iterable[int]) -> int:
    """The least of a filter's bit depths that holds the samples."""
    return min(depth for depth in offered if depth >= bit_depth)


class ComparingFilter:
    """The filter `name`, for pictures of a format in the `family` of pixel formats."""

    def __init__(self, name: str, format: VideoFormat, family: str, **options: str) -> None:
        self._failure = f"FFmpeg's filter {name} fails on pictures of {format}"
        self._count = 0
        self._graph: av.filter.Graph | None = av.filter.Graph()
        self._graph.threads = 1
        with ffmpeg_errors(self._failure):
            compare = self._graph.add(name, **options)
            for index in range(2):
                source = self._graph.add(
                    "buffer",
                    video_size=f"{format.width}x{format.height}",
                    pix_fmt=pixel_format(family, format.bit_depth),
                    time_base=str(1 / format.fps),
                    frame_rate=str(format.fps),
                )
                source.link_to(compare, 0, index)
            compare.link_to(self._graph.add("buffersink"))
            self._graph.configure()

    def compare(self, pictures: Sequence[av.VideoFrame]) -> dict[str, str]:
        """Gives each input its picture, and returns what the filter says of them at once."""
        assert self._graph is not None
        with ffmpeg_errors(self._failure):
            for index, picture in enumerate(pictures):
                picture.pts = self._count
                self._graph.vpush(picture, index)
            self._count += 1
            return self._graph.vpull().metadata

    def close(self) -> None:
        """Frees the filter, which only then writes its log.

        PyAV has no call for that, and its graph is in a cycle with the filters that it lists. The
        collector alone will not do, since it does nothing while it is already at work.
        """
        if self._graph is None:
            return
        for held in gc.get_referents(self._graph):
            if isinstance(held, dict | list):
                held.clear()
        remaining, self._graph = weakref.ref(self._graph), None
        if remaining():
            gc.collect()
