"""Rebuilds one picture's samples through the kernels, checks its hashes and crops it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from viewlab.codecs.common.picture_hash import HashType, PictureHash, plane_digest
from viewlab.codecs.hevc.decoder.assembly import PictureUnit
from viewlab.codecs.hevc.decoder.progress import Progress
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


class ReadablePictures(NamedTuple):
    """The pictures that one may read, as `picture_state` and `slice_references` take them."""

    references: Mapping[int, Picture]
    layers: Mapping[str, Picture]
    base_views: Mapping[int, Picture]
    usable: Mapping[str, Sequence[Picture]]


class Reconstruction:
    """A picture that later ones can refer to at once, and that `run` fills on any thread."""

    def __init__(
        self,
        unit: PictureUnit,
        poc: int,
        rps: ReferencePictureSet,
        sources: ReadablePictures,
        progress: Progress,
    ) -> None:
        self.unit, self.rps = unit, rps
        self.picture = blank_picture(
            unit.sps, poc, unit.nal_unit_type, unit.temporal_id, is_cleared=False
        )
        self._sources, self._progress = sources, progress
        progress.expect(self.picture)

    def run(self, *, keeps_log: bool) -> tuple[Frame, PictureDecoder]:
        sps, is_whole = self.unit.sps, False
        try:
            decoder = self._decode_slices(keeps_log)
            is_whole = True
        except ValueError as error:
            raise StreamError(str(error)) from error
        finally:
            self._progress.end(self.picture, is_whole=is_whole)
        planes = self.picture.samples(sps.frame_bit_depth)
        # A hash that is sent again is not computed again.
        hashes = {(each.hash_type, *each.digests): each for each in self.unit.hashes}
        for expected in hashes.values():
            _check_hash(planes, sps, expected)
        return cropped_frame(planes, sps), decoder

    def _decode_slices(self, keeps_log: bool) -> PictureDecoder:
        unit, sps, pps = self.unit, self.unit.sps, self.unit.pps
        references, layers, base_views, usable = self._sources
        # These have themselves waited for all of `base_views` and `usable` that can be read.
        self._progress.wait_for([*references.values(), *layers.values()])
        state = picture_state(self.picture, unit.header, sps, pps, layers, usable)
        decoder = PictureDecoder(state, keeps_log=keeps_log)
        for header, data in unit.segments:
            lists = slice_references(header, self.rps, references, layers, base_views)
            decoder.decode_slice_segment(slice_parameters(header, sps, pps), lists, data)
        try:
            decoder.finish()
        except ValueError as missing_segment:
            raise StreamError(unit.cut_by or str(missing_segment)) from missing_segment
        return decoder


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
