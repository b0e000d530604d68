"""Rebuilds one picture's samples through the kernels, checks its hashes and crops it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from viewlab.codecs.common.picture_hash import HashType, PictureHash, plane_digest
from viewlab.codecs.hevc.decoder.assembly import PictureUnit
from viewlab.codecs.hevc.syntax.kernel_parameters import (
    blank_picture,
    cropped_frame,
    picture_state,
    slice_parameters,
    slice_references,
)
from viewlab.codecs.hevc.syntax.references import ReferencePictureSet
from viewlab.codecs.hevc.syntax.sps import Sps
from viewlab.kernels.common.picture import Picture
from viewlab.kernels.hevc.coding import PictureDecoder
from viewlab.support.errors import CheckError, StreamError
from viewlab.video.frame import Frame, Plane


class Reconstruction(NamedTuple):
    picture: Picture
    frame: Frame
    decoder: PictureDecoder


class ReadablePictures(NamedTuple):
    """The pictures that one may read, as `picture_state` and `slice_references` take them."""

    references: Mapping[int, Picture]
    layers: Mapping[str, Picture]
    base_views: Mapping[int, Picture]
    usable: Mapping[str, Sequence[Picture]]


def reconstruct(
    unit: PictureUnit,
    poc: int,
    rps: ReferencePictureSet,
    sources: ReadablePictures,
    *,
    keeps_log: bool,
) -> Reconstruction:
    sps, pps = unit.sps, unit.pps
    references, layers, base_views, usable = sources
    picture = blank_picture(sps, poc, unit.nal_unit_type, unit.temporal_id, is_cleared=False)
    try:
        state = picture_state(picture, unit.header, sps, pps, layers, usable)
        decoder = PictureDecoder(state, keeps_log=keeps_log)
        for header, data in unit.segments:
            lists = slice_references(header, rps, references, layers, base_views)
            decoder.decode_slice_segment(slice_parameters(header, sps, pps), lists, data)
        decoder.finish()
    except ValueError as error:
        raise StreamError(str(error)) from error
    planes = picture.samples(sps.frame_bit_depth)
    # A hash that is sent again is not computed again.
    for expected in {(each.hash_type, *each.digests): each for each in unit.hashes}.values():
        _check_hash(planes, sps, expected)
    return Reconstruction(picture, cropped_frame(planes, sps), decoder)


def _check_hash(planes: Sequence[Plane], sps: Sps, expected: PictureHash) -> None:
    kind = expected.hash_type
    for name, plane, theirs in zip("YUV", planes, expected.digests, strict=False):
        bit_depth = sps.bit_depth if name == "Y" else sps.chroma_bit_depth
        ours = plane_digest(plane, bit_depth, kind)
        if ours == theirs:
            continue
        if kind == HashType.CRC and name != "Y":
            # x265 restarts the chroma CRCs in each CTU row, so they cover only the last one.
            last_row = plane[(sps.height_in_ctus - 1) << (sps.log2_ctu_size - 1) :]
            if plane_digest(last_row, bit_depth, kind) == theirs:
                continue
        raise CheckError(
            f"the {HashType(kind).name} of plane {name} is {ours.hex()}, "
            f"but the stream says {theirs.hex()}"
        )
