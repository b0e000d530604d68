"""The raw files that an outside decoder writes, one for each layer."""

from collections.abc import Collection, Iterator, Mapping
from pathlib import Path

from viewlab.codecs.common.pictures import OutputPicture
from viewlab.support.errors import CheckError
from viewlab.video.conversion import SampleLayout
from viewlab.video.frame import Frame, VideoFormat, luma_of
from viewlab.video.hints import Hints
from viewlab.video.readers import open_textures


def decoded_paths(folder: Path, layers: Collection[str]) -> dict[str, Path]:
    """By placeholder, the files to be written. HTM numbers those of the layers after `decoded`."""
    decoded = folder / "decoded.yuv"
    if len(layers) == 1:
        return dict.fromkeys(["decoded", *layers], decoded)
    numbered = {layer: folder / f"decoded_{number}.yuv" for number, layer in enumerate(layers)}
    return {"decoded": decoded, **numbered}


def read_decoded(
    program: str, paths: Mapping[str, Path], layers: Mapping[str, VideoFormat], count: int
) -> Iterator[OutputPicture]:
    """The pictures by instant, and within one in coding order."""
    clips = [_frames(program, paths[layer], format, count) for layer, format in layers.items()]
    for index, frames in enumerate(zip(*clips, strict=True)):
        for layer, frame in zip(layers, frames, strict=True):
            yield OutputPicture(layer=layer, index=index, frame=frame)


def _frames(program: str, path: Path, format: VideoFormat, count: int) -> Iterator[Frame]:
    if not path.is_file():
        raise CheckError(f"{program}: wrote no {path.name}")
    size, found = (format.width, format.height), path.stat().st_size
    expected = count * SampleLayout(*size, format.bit_depth, "4:2:0").frame_bytes
    if found != expected:
        raise CheckError(
            f"{program}: wrote {found} bytes, "
            f"but {count} pictures of {format} take {expected} in {path.name}, as 4:2:0"
        )
    clip = open_textures(path, Hints(size=size, fps=format.fps, bit_depth=format.bit_depth))[0]
    return clip.frames() if format.has_chroma else map(luma_of, clip.frames())
