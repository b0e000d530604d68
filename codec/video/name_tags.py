"""What the name of a raw file says of its format."""

import re
from dataclasses import dataclass
from functools import partial

from viewlab.video.conversion import SAMPLINGS, Sampling

# Their frames have as many bytes as planar ones, or a multiple, so no other check would tell.
_OTHER_FORMATS = (
    r"(nv(?:12|21|16|24)|yv(?:12|16|24)|(?:uyvy|yuyv|yvyu)(?:422)?|yuy2|v210|p0(?:10|12|16)le)",
    r"((?:rgb|bgr)(?:24|48(?:[lb]e)?)|gbra?p\w*?|yuva\d{3}p\w*?|yuvj?4[14]0p\w*?)",
    r"((?:(?:yuv)?\d{3}p|gr[ae]y|p0)\d\d?be)",
    r"\d+x\d+.*[-_](p0(?:10|12|16)|rgba|bgra)",
)


@dataclass(frozen=True)
class NameTags:
    """What a name such as clip_416x240_50fps_10bit.yuv or Clip_416x240_50.yuv says."""

    size: str | None
    fps: str | None
    bit_depth: str | None
    sampling: Sampling | None

    @classmethod
    def parse(cls, stem: str) -> "NameTags":
        find = partial(_find, stem)
        formats = "|".join(SAMPLINGS)
        # A bare number counts only after the size: before it, it may be a take or a camera.
        sampling = find(
            rf"(?:yuvj?|p|i)({formats})\w*", rf"({formats})p\w*", rf"\d+x\d+.*_({formats})"
        )
        return cls(
            size=find(r"(\d+x\d+)(?:p\d*)?"),
            fps=find(
                r"(\d+(?:\.\d+)?)(?:fps|hz)",
                rf"\d+x\d+[-_p](?!{formats})([1-9]\d{{0,2}}(?:\.\d+)?)p?(?![-_ ]bit)",
            ),
            bit_depth=find(
                r"(\d\d?)[-_]?bits?",
                r"(8|10|12|16)b",
                rf"(?:(?:yuv)?(?:{formats})p|gr[ae]y)(\d\d?)(?:le)?",
            ),
            sampling="4:0:0" if find(r"(gr[ae]y\d\d?(?:le)?)") else SAMPLINGS.get(sampling or ""),
        )


def other_pixel_format(stem: str) -> str | None:
    """The format in the name, if it is not planar YUV with the low byte first."""
    return _find(stem, *_OTHER_FORMATS)


def _find(stem: str, *patterns: str) -> str | None:
    """The group of the first pattern that matches whole words of the name."""
    for pattern in patterns:
        if match := re.search(rf"(?<![^-_ .]){pattern}(?![^-_ .])", stem, re.IGNORECASE):
            return match[1]
    return None
