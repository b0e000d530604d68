"""Tells from a column's title what it measures, and finds the column that a user asks for."""

import re
from collections.abc import Sequence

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
    }.items()
    for qualifier in ("", QUALIFIER)
]
_ANY_QUALITY = re.compile("psnr|ssim|vmaf|^mos$|quality")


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
    return [title for title in titles if _ANY_QUALITY.search(bare_title(title))]


def _without_plane(title: str) -> tuple[str, str]:
    """A title's bare words but for one that names a plane, and that plane, by default luma."""
    words = re.findall(r"[^\W_]+", title.casefold())
    planes = [word for word in words if word in ("y", "u", "v", "yuv")]
    return "".join(word for word in words if word not in planes), "".join(planes) or "y"
