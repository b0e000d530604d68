"""How depth turns into disparity between two views, in the VPS or a slice header (I.7.3.2.1.7)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Self

from viewlab.codecs.common.coder import Coder, Fields
from viewlab.video.cameras import LINE_SHIFT, QUARTERS, displacement
from viewlab.video.view import Camera

FINEST_PRECISION = 5

_DEPTH_BITS = 8
_TOP_DEPTH = (1 << _DEPTH_BITS) - 1
_LAST_VIEW = 2**16 - 1
_LARGEST = 2**31 - 1
# A stream says nothing of real distances, so its cameras get these, whose inverses differ by 1.
_Z_NEAR, _Z_FAR = 0.5, 1.0
BASE_CAMERA = Camera(focal=1, position=0, z_near=_Z_NEAR, z_far=_Z_FAR)


@dataclass(slots=True)
class CameraPair:
    """The vector from a view into one of its reference views, and back, by depth."""

    cp_scale: int = 0
    cp_off: int = 0
    cp_inv_scale_plus_scale: int = 0
    cp_inv_off_plus_off: int = 0

    @classmethod
    def between(cls, view: Camera, reference: Camera) -> Self:
        """The pair at the finest precision. Both of its lines start from the reference's depth."""
        scale, offset = _quantised_line(reference, view)
        back_scale, back_offset = _quantised_line(view, reference)
        return cls(-scale, -offset, -back_scale - scale, -back_offset - offset)

    def line(self, precision: int) -> tuple[int, int]:
        """The scale and offset of DepthToDisparityB (I.7.4.7.1), as `disparity_line` gives them."""
        shift = _DEPTH_BITS - 1 + precision
        unit = 1 << (LINE_SHIFT - shift)
        return unit * self.cp_scale, unit * ((self.cp_off << _DEPTH_BITS) + (1 << shift >> 1))

    def camera(self, reference: Camera, precision: int) -> Camera:
        """A camera for the view that gives both lines, with an offset between their two."""
        unit = QUARTERS << (_DEPTH_BITS - 1 + precision)
        baseline = self.cp_scale * _TOP_DEPTH / unit / reference.focal
        back_scale = self.cp_inv_scale_plus_scale - self.cp_scale
        focal = -back_scale / self.cp_scale * reference.focal if back_scale * self.cp_scale else 1
        offset = (self.cp_off - self.cp_inv_off_plus_off / 2) * (1 << _DEPTH_BITS) / unit
        return Camera(
            focal=focal,
            position=reference.position + baseline,
            shift=reference.shift + (reference.focal + focal) / 2 * baseline / _Z_FAR - offset,
            z_near=_Z_NEAR,
            z_far=_Z_FAR,
        )


def _quantised_line(source: Camera, target: Camera) -> tuple[int, int]:
    far, near = (displacement(source, target, Fraction(end)) for end in (0, 1))
    unit = QUARTERS << (_DEPTH_BITS - 1 + FINEST_PRECISION)
    return round(unit * (near - far) / _TOP_DEPTH), round(unit * far / (1 << _DEPTH_BITS))


@dataclass(slots=True)
class ViewCameras:
    cp_in_slice_segment_header_flag: bool = False
    cp_ref_voi: list[int] = field(default_factory=list)
    pairs: list[CameraPair] = field(default_factory=list)  # by reference, unless slices hold them


@dataclass(slots=True)
class Vps3dExtension:
    cp_precision: int = FINEST_PRECISION
    views: dict[int, ViewCameras] = field(default_factory=dict)  # by ViewOrderIdx, from 1 on


def code_vps_3d_extension(coder: Coder, extension: Vps3dExtension, views: Sequence[int]) -> None:
    Fields(coder, extension).ue("cp_precision", 0, FINEST_PRECISION)
    for view in views[1:]:
        cameras = extension.views.setdefault(view, ViewCameras())
        count = coder.u("num_cp", len(cameras.cp_ref_voi), 6)
        in_slices = Fields(coder, cameras).flag_if(count > 0, "cp_in_slice_segment_header_flag")
        references = coder.repeat("cp_ref_voi", cameras.cp_ref_voi, count, int)
        coder.repeat("camera pairs", cameras.pairs, 0 if in_slices else count, CameraPair)
        for index, reference in enumerate(references):
            # It may name a view that has been extracted from the stream.
            references[index] = coder.ue("cp_ref_voi", reference, 0, _LAST_VIEW)
            if not in_slices:
                code_camera_pair(coder, cameras.pairs[index])


def code_camera_pair(coder: Coder, pair: CameraPair) -> None:
    for name in CameraPair.__slots__:
        Fields(coder, pair).se(name, -_LARGEST, _LARGEST)
