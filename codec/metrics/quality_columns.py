"""Tells from a column's title what it measures, and finds the column that a user asks for."""

import re
from collections.abc import Sequence
from typing import NamedTuple, Self

from viewlab.metrics.psnr import yuv_psnr
from viewlab.support.csv_text import bare_title

QUALIFIER = "(?:avg|average|mean|total|actual|overall|score)?"
# These match bare titles, in order of preference for a file that has several.
_PATTERNS = [
    (metric, re.compile(rf"{qualifier}(y|luma)?({name})(y|luma)?{qualifier}(in)?(db)?"))
    for metric, name in {
        "PSNR": "psnr",
        "YUV-PSNR": "yuvpsnr|psnryuv",
        "WS-PSNR": "wspsnr",
        "VMAF": "vmaf",
        "MS-SSIM": "msssim(?!.*db)",
        "SSIM": "ssim(?!.*db)",
        "MOS": "mos",
        None: "quality",
        "XPSNR": "xpsnr",
        "IV-PSNR": "ivpsnr",
    }.items()
    for qualifier in ("", QUALIFIER)
]
_ANY_QUALITY = re.compile("psnr|ssim|vmaf|^mos$|quality")
# The 6:1:1 mean. What encoders title YUV-PSNR pools the planes' errors instead.
_WEIGHTED = "psnr_yuv"
_PLANE_TITLES = {
    plane: re.compile(f"(psnr)?({names})(psnr)?(db)?")
    for plane, names in {"y": "y|luma", "u": "u|cb", "v": "v|cr"}.items()
}


class QualitySource(NamedTuple):
    """The column of the qualities, or the three whose 6:1:1 mean they are."""

    title: str
    columns: list[int]

    @classmethod
    def of(cls, titles: Sequence[str], columns: list[int]) -> Self:
        return cls(titles[columns[0]] if len(columns) == 1 else _WEIGHTED, columns)

    def figure(self, cells: Sequence[float]) -> float:
        return cells[0] if len(cells) == 1 else yuv_psnr(*cells)


def is_weighted(title: str | None) -> bool:
    """Whether a title is that of the 6:1:1 PSNR."""
    return bare_title(title or "").removesuffix("db") == bare_title(_WEIGHTED)


def describe_wanted(wanted: str | None) -> str:
    if is_weighted(wanted):
        return f"a column {wanted!r}, or the PSNRs of Y, U and V"
    return f"a column {wanted!r}" if wanted else "a quality column (psnr)"


def quality_candidates(titles: Sequence[str], wanted: str | None) -> list[list[int]]:
    """The columns that fit each part of the quality: one part, or the three planes, or none."""
    found = quality_columns(titles, wanted)
    if is_weighted(wanted) and not any(is_weighted(titles[column]) for column in found):
        planes = _plane_columns(titles)
        if all(planes):
            return planes
    return [found] if found else []


def metric_of(title: str) -> str | None:
    """A known metric by its usual name, None for plain `quality`, and any other by its title."""
    bare = bare_title(title)
    return next((metric for metric, pattern in _PATTERNS if pattern.fullmatch(bare)), title)


def quality_columns(titles: Sequence[str], wanted: str | None) -> list[int]:
    """The columns that fit best, of which there should be one.

    `wanted` may differ from a title in case and punctuation, and in where it names the plane.
    """
    bare = list(map(bare_title, titles))
    if wanted is None:
        patterns = [pattern for _, pattern in _PATTERNS]
    else:
        name = bare_title(wanted)
        stem, plane = _without_plane(wanted)
        spellings = (re.escape(name), f"({plane}{stem}|{stem}{plane})(db)?")
        patterns = [*map(re.compile, spellings)]
        patterns += [pattern for metric, pattern in _PATTERNS if metric == metric_of(wanted)]
    for pattern in patterns:
        if found := [column for column, title in enumerate(bare) if pattern.fullmatch(title)]:
            return found
    return []


def quality_titles(titles: Sequence[str]) -> list[str]:
    """The titles that seem to name measures of quality."""
    found = [title for title in titles if _ANY_QUALITY.search(bare_title(title))]
    can_weigh = all(_plane_columns(titles)) and not any(map(is_weighted, titles))
    return found + [_WEIGHTED] * can_weigh


def _plane_columns(titles: Sequence[str]) -> list[list[int]]:
    return [
        quality_columns(titles, f"psnr_{plane}")
        or [column for column, title in enumerate(titles) if pattern.fullmatch(bare_title(title))]
        for plane, pattern in _PLANE_TITLES.items()
    ]


def _without_plane(title: str) -> tuple[str, str]:
    """A title's bare words but for one that names a plane, and that plane, by default luma."""
    words = re.findall(r"[^\W_]+", title.casefold())
    planes = [word for word in words if word in ("y", "u", "v", "yuv")]
    return "".join(word for word in words if word not in planes), "".join(planes) or "y"
