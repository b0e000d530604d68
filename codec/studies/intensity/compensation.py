"""Matches one picture's luma to another camera's, by the methods of Jeon and Jeon (2005)."""

import numpy as np
from numpy.typing import NDArray

from viewlab.kernels.studies.intensity.block_fit import UNIT, fit_blocks, refine_disparities
from viewlab.kernels.studies.intensity.disparity_search import BLOCK_SIZE
from viewlab.settings.intensity import IntensitySettings
from viewlab.studies.intensity.matching import block_disparities
from viewlab.studies.intensity.regions import RegionOffsets
from viewlab.video.frame import Frame, Plane


def compensate_frame(base: Frame, other: Frame, settings: IntensitySettings) -> Frame:
    """`other` with its luma matched to that of `base`, which has the same size and bit depth."""
    if settings.method == "none":
        return other
    if settings.method != "local":
        other = add_to_luma(other, _region_offsets(base, other, settings))
    if settings.method != "global":
        other = _fit_blocks(base, other, settings)
    return other


def add_to_luma(frame: Frame, offsets: int | NDArray[np.int32]) -> Frame:
    """The frame with offsets added to its luma, clipped to the range of a sample."""
    luma = np.add(frame.planes[0], offsets, dtype=np.int32)
    return _with_luma(frame, luma.clip(0, (1 << frame.bit_depth) - 1, out=luma))


def _region_offsets(base: Frame, other: Frame, settings: IntensitySettings) -> NDArray[np.int32]:
    # Regions are made of whole blocks, as a block's fit could not undo a step inside it.
    cell_size = max(settings.block, BLOCK_SIZE)
    offsets = RegionOffsets(base.planes[0], other.planes[0], other.bit_depth, cell_size)
    if settings.method == "hierarchical":
        _match_hierarchy(offsets, settings.inner, settings.threshold * (1 << other.bit_depth - 8))
    else:
        offsets.match(offsets.grid(1))
    return offsets.per_sample()


def _match_hierarchy(offsets: RegionOffsets, inner_share: float, threshold: float) -> None:
    inner = offsets.centre(inner_share)
    if abs(offsets.mean_difference(inner) - offsets.mean_difference(~inner)) > threshold:
        offsets.match([inner, ~inner])
    else:
        offsets.match(offsets.grid(1))
        offsets.match(offsets.grid(2))
    offsets.match(offsets.grid(4))


def _fit_blocks(base: Frame, other: Frame, settings: IntensitySettings) -> Frame:
    starts = block_disparities(base.planes[0], other.planes[0], other.bit_depth)
    picture, reference = _words(other.planes[0]), _words(base.planes[0])
    vectors = refine_disparities(picture, reference, starts, settings.block)
    limit = {"any": None, "one": 0, "bounded": round(settings.gain_limit * UNIT)}[settings.gain]
    luma, _, _ = fit_blocks(picture, reference, vectors, settings.block, other.bit_depth, limit)
    return _with_luma(other, luma)


def _words(plane: Plane) -> NDArray[np.uint16]:
    return np.ascontiguousarray(plane, np.uint16)


def _with_luma(frame: Frame, luma: NDArray[np.integer]) -> Frame:
    old_luma, *chroma = frame.planes
    return Frame((luma.astype(old_luma.dtype, copy=False), *chroma), frame.bit_depth)
