"""What a file says of how its samples are to be shown, where viewlab only passes them on.

viewlab codes and measures samples as they are, so each such property is named to the user.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from viewlab.video.sphere.names import NamedProjection

UNSPECIFIED = 2

# The code points of ITU-T H.273 that mean more than ordinary BT.709 video.
_PRIMARIES = {9: "BT.2020", 10: "XYZ", 11: "P3", 12: "P3"}
_TRANSFERS = {
    8: "linear light",
    9: "logarithmic",
    10: "logarithmic",
    16: "HDR (PQ)",
    18: "HDR (HLG)",
}
_MATRICES = {
    **{0: "GBR", 4: "FCC", 5: "BT.601", 6: "BT.601", 7: "SMPTE 240M", 8: "YCgCo"},
    **{9: "BT.2020", 10: "BT.2020", 14: "ICtCp"},
}
_SCANS = {
    "interlaced": "interlaced, so each pair of fields is read as one picture",
    "fields": "interlaced, and each field is read as a picture of its own, at the field rate",
}

FILM_GRAIN = "its film grain is not added"
PACKED_VIEWS = "holds two views packed into one, which are not taken apart"
TURNED = "is tagged as turned or mirrored, which is not applied"
UNKNOWN_PROJECTION = "is 360-degree video in a projection or packing that viewlab does not have"
UNUSUAL_SITING = "its chroma is sited neither left nor centre, and is not moved"


@dataclass(frozen=True)
class Appearance:
    """How a clip is meant to look. `others` are further properties, each in words."""

    scan: Literal["progressive", "interlaced", "fields"] = "progressive"
    is_full_range: bool = False
    sample_aspect: Fraction = Fraction(1)
    primaries: int = UNSPECIFIED
    transfer: int = UNSPECIFIED
    matrix: int = UNSPECIFIED
    others: tuple[str, ...] = ()
    projection: NamedProjection | None = None  # viewlab honours it, so it gets no remark

    def remarks(self) -> list[str]:
        remarks = [_SCANS[self.scan]] if self.scan in _SCANS else []
        if self.is_full_range:
            remarks.append("full range, and the samples stay as they are")
        tags = (
            _TRANSFERS.get(self.transfer),
            _PRIMARIES.get(self.primaries),
            _MATRICES.get(self.matrix),
        )
        if colours := ", ".join(dict.fromkeys(filter(None, tags))):
            remarks.append(f"its colours are {colours}, which is not converted or passed on")
        if (aspect := self.sample_aspect) != 1:
            shape = f"{aspect.numerator}:{aspect.denominator}"
            remarks.append(f"its samples are not square ({shape}), and are not resampled")
        return [*remarks, *self.others]
