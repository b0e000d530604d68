"""Writes drawings of pictures' blocks into a folder, as PNG."""

from collections.abc import Callable, Iterable
from pathlib import Path

import imageio.v3 as imageio

from viewlab.codecs.common.pictures import InspectedPicture
from viewlab.lab.block_maps.maps import check_kind, draw_blocks
from viewlab.support.files import atomic_output, make_folder, refuse_overwriting
from viewlab.support.pipes import PathArgument


def drawing_writer(
    folder: Path, kinds: Iterable[str], protected: list[PathArgument]
) -> Callable[[InspectedPicture], None]:
    """Gives a function that draws one picture."""
    kinds = list(dict.fromkeys(kinds))
    for kind in kinds:
        check_kind(kind)
    make_folder(folder)

    def write(picture: InspectedPicture) -> None:
        for kind in kinds:
            path = folder / f"{picture.layer}_{picture.index:04d}_{kind}.png"
            refuse_overwriting(path, protected)
            image = imageio.imwrite("<bytes>", draw_blocks(picture, kind), extension=".png")
            with atomic_output(path) as file:
                file.write(image)

    return write
