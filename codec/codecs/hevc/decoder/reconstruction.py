"""Rebuilds one picture's samples through the kernels, checks its hashes and crops it."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

from viewlab.codecs.common.decoder import DecodeOptions
from viewlab.codecs.common.picture_hash import HashType, check_hashes, plane_digest
from viewlab.codecs.common.pictures import Planes, kept_samples
from viewlab.codecs.common.user_filter.filtering import PictureFilter
from viewlab.codecs.common.user_filter.finding import blamed
from viewlab.codecs.hevc.decoder.assembly import PictureUnit
from viewlab.codecs.hevc.decoder.progress import UnfinishedPictures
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
        unfinished: UnfinishedPictures,
    ) -> None:
        self.unit, self.rps = unit, rps
        self.picture = blank_picture(
            unit.sps, poc, unit.nal_unit_type, unit.temporal_id, is_cleared=False
        )
        self._sources, self._unfinished = sources, unfinished
        self._rows = unfinished.expect(self.picture)

    def run(
        self, user_filter: PictureFilter | None, options: DecodeOptions
    ) -> tuple[Frame, PictureDecoder, dict[str, Planes]]:
        """Gives the frame, the kernel with its logs, and the `samples` if they are wanted."""
        sps, switches, is_whole = self.unit.sps, self.unit.header.loop_filter_switches, False
        try:
            decoder = self._decode_slices(
                options.inspects or bool(switches), options.keeps_samples or bool(switches)
            )
            before = self.picture.samples(sps.frame_bit_depth) if user_filter else None
            if user_filter and before and switches:
                output = user_filter.output(cropped_frame(before, sps), decoder)
                self.picture.load(user_filter.switched(before, output, switches))
            is_whole = True
        except ValueError as error:
            raise StreamError(str(error)) from error
        finally:
            self._unfinished.end(self.picture, is_whole=is_whole)
        planes = self.picture.samples(sps.frame_bit_depth)
        bit_depths = (sps.bit_depth, sps.chroma_bit_depth, sps.chroma_bit_depth)
        try:
            check_hashes(
                self.unit.hashes, planes, bit_depths, partial(_is_crc_of_x265, planes, sps)
            )
        except CheckError as error:
            raise blamed(error, self.unit.pps.tools.loop_filter) from None
        samples = kept_samples(decoder.samples, before, planes) if options.keeps_samples else {}
        return cropped_frame(planes, sps), decoder, samples

    def _decode_slices(self, keeps_log: bool, keeps_samples: bool) -> PictureDecoder:
        unit, sps, pps = self.unit, self.unit.sps, self.unit.pps
        references, layers, base_views, usable = self._sources
        # These do not finish before all of `base_views` and `usable` that can be read.
        awaited = self._unfinished.among([*references.values(), *layers.values()])
        # The tools of 3D-HEVC, and research tools, may read any part of a picture.
        # The samples before a filter, and a user's filter, take the picture as a whole.
        goes_by_rows = not (sps.layer.annex_i or pps.tools.names or keeps_samples)
        if not goes_by_rows:
            for other in awaited:
                other.wait()
        state = picture_state(self.picture, unit.header, sps, pps, layers, usable)
        decoder = PictureDecoder(state, keeps_log=keeps_log, keeps_samples=keeps_samples)
        if goes_by_rows:
            decoder.go_by_rows(self._rows, awaited)
        for header, data in unit.segments:
            lists = slice_references(header, self.rps, references, layers, base_views)
            decoder.decode_slice_segment(slice_parameters(header, sps, pps), lists, data)
        try:
            decoder.finish()
        except ValueError as missing_segment:
            raise StreamError(unit.cut_by or str(missing_segment)) from missing_segment
        return decoder


def _is_crc_of_x265(
    planes: Sequence[Plane], sps: Sps, hash_type: int, component: int, digest: bytes
) -> bool:
    """x265 restarts the chroma CRCs in each CTU row, so they cover only the last one."""
    if hash_type != HashType.CRC or component == 0:
        return False
    last_row = planes[component][(sps.height_in_ctus - 1) << (sps.log2_ctu_size - 1) :]
    return plane_digest(last_row, sps.chroma_bit_depth, hash_type) == digest
