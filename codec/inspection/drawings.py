"""Writes drawings of pictures' blocks into a folder, as PNG."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import imageio.v3 as imageio

from viewlab.decoder import InspectedPicture
from viewlab.drawing.block_maps import check_kind, draw_blocks
from viewlab.files import PathArgument, file_errors, make_folder, refuse_overwriting


@contextmanager
def open_drawings(
    folder: Path, kinds: Iterable[str], protected: list[PathArgument]
) -> Iterator[Callable[[InspectedPicture], None]]:
    """Gives a function that draws one picture. The files appear together, on a clean exit."""
    kinds = list(dict.fromkeys(kinds))
    for kind in kinds:
        check_kind(kind)

    with _staging_folder(folder) as staging:

        def write(picture: InspectedPicture) -> None:
            for kind in kinds:
                name = f"{picture.layer}_{picture.index:04d}_{kind}.png"
                refuse_overwriting(folder / name, protected)
                image = imageio.imwrite("<bytes>", draw_blocks(picture, kind), extension=".png")
                with file_errors(folder / name, "write"):
                    (staging / name).write_bytes(image)

        yield write


@contextmanager
def _staging_folder(folder: Path) -> Iterator[Path]:
    """An `atomic_output` for each file would keep thousands of them open."""
    with file_errors(folder, "write into the folder"):
        make_folder(folder)
        with TemporaryDirectory(".partial", ".viewlab-", folder) as staging:
            yield Path(staging)
            for path in sorted(Path(staging).iterdir()):
                path.replace(folder / path.name)
