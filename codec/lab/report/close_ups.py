"""Enlarges single CTUs of a pair of pictures, as figure 11 and table 5 of Lee et al. (2020) do."""

import base64
from collections.abc import Iterator
from dataclasses import dataclass
from io import BytesIO

from viewlab.lab.report.side_by_side import Pair, ctu_table
from viewlab.results.picture_detail import CtuStrip, PictureDetail
from viewlab.results.tables import Table
from viewlab.support.errors import InputError


@dataclass(frozen=True)
class Panel:
    """One CTU as a PNG in base64, with its CUs as `CtuStrip` has them."""

    label: str
    png: str
    units: list[tuple[int, int, int, int, int]]


@dataclass(frozen=True)
class CloseUp:
    """A CTU in the original, the anchor and the variant. `top` is its first row in its strip."""

    title: str
    top: int
    width: int
    height: int
    panels: list[Panel]


@dataclass(frozen=True)
class CloseUps:
    pair: Pair
    shown: list[CloseUp]
    table: Table


def close_ups(pairs: list[Pair]) -> Iterator[CloseUps]:
    """For each pair with strips, the CTUs there whose PSNR rises most and falls most."""
    for pair in pairs:
        old, new = (side.detail for side in pair.sides)
        if not (changes := _changes(old, new)):
            continue
        best, worst = (choose(changes, key=changes.__getitem__) for choose in (max, min))
        chosen = (
            {best: "Best change", worst: "Worst change"} if best != worst else {best: "Any CTU"}
        )
        shown = [_close_up(pair, ctu, title) for ctu, title in chosen.items()]
        title = f"These CTUs, of {len(changes)} in the boundary columns"
        yield CloseUps(pair, shown, ctu_table(title, pair.sides, chosen))


def _changes(old: PictureDetail, new: PictureDetail) -> dict[int, tuple[float, int]]:
    """The gain in PSNR and the saving in bits, by raster position, of the CTUs in both's strips."""
    if not old.has_ctus_of(new):
        return {}
    columns = {of.column for of in old.strips} & {of.column for of in new.strips}
    return {
        ctu: (new.ctu_psnr_y[ctu] - old.ctu_psnr_y[ctu], old.ctu_bits[ctu] - new.ctu_bits[ctu])
        for ctu in range(len(old.ctu_bits))
        if ctu % old.ctu_columns in columns
    }


def _close_up(pair: Pair, ctu: int, title: str) -> CloseUp:
    detail = pair.sides[0].detail
    (left, top), size, column = detail.corner_of(ctu), detail.ctu_size, ctu % detail.ctu_columns
    width, height = min(size, detail.width - left), min(size, detail.height - top)
    strips: list[CtuStrip] = [
        next(strip for strip in side.detail.strips if strip.column == column) for side in pair.sides
    ]
    box = 0, top, width, top + height
    panels = [Panel("Original", _cropped(strips[0].original, box), [])]
    for side, strip in zip(pair.sides, strips, strict=True):
        units = [unit for unit in strip.units if top <= unit[1] < top + size]
        panels.append(Panel(side.variant, _cropped(strip.decoded, box), units))
    return CloseUp(title, top, width, height, panels)


def _cropped(jpeg: str, box: tuple[int, int, int, int]) -> str:
    from PIL import Image

    png = BytesIO()
    try:
        with Image.open(BytesIO(base64.b64decode(jpeg)), formats=["JPEG"]) as image:
            image.crop(box).convert("RGB").save(png, "PNG")
    except (OSError, Image.DecompressionBombError) as error:
        raise InputError(f"the results hold a damaged picture: {error}") from error
    return base64.b64encode(png.getvalue()).decode()
