"""Compressed video files, decoded by FFmpeg through PyAV and read from its own planes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import islice

import av
from av.container import InputContainer

from viewlab.support.errors import InputError, named_errors
from viewlab.video.clip import note
from viewlab.video.conversion import SampleLayout, Samples
from viewlab.video.ffmpeg import as_fraction, unpack
from viewlab.video.ffmpeg_vvc import is_misdecoded, without_vector_code
from viewlab.video.hevc_rate import rate_in_headers
from viewlab.video.movie_file import (
    ALL_VIEWS,
    DECODE_FIRST,
    base_view_pictures,
    claims_no_profile,
    count_views,
    is_cut_matroska,
    opened_movie,
    time_stamps,
)
from viewlab.video.movie_tags import (
    appearance_of,
    container_remarks,
    is_stereo_of_unknown_kind,
    is_tagged_spherical,
    orientation_of,
    packing_of,
    picture_remarks,
)
from viewlab.video.orientation import UPRIGHT, Orientation
from viewlab.video.picture_rate import picture_rate
from viewlab.video.source import Source
from viewlab.video.stored import StoredClip


class MovieClip(StoredClip):
    def __init__(
        self,
        source: Source,
        layout: SampleLayout,
        fps: Fraction | None,
        frame_count: int,
        view: int,
        orientation: Orientation,
    ) -> None:
        super().__init__(source, layout, fps, frame_count)
        self._view, self._orientation = view, orientation

    def _read_planes(self, indices: range) -> Iterator[Sequence[Samples]]:
        appearances = {self.layout.appearance}
        with opened_movie(self._source) as (container, track):
            pictures = islice(self._decode(container, track), indices.start, None, indices.step)
            for index in indices:
                if (picture := next(pictures, None)) is None:
                    raise InputError(
                        f"{self.origin}: frame {index} of its {self.frame_count} cannot be decoded"
                    )
                if picture.is_corrupt:
                    raise InputError(f"{self.origin}: frame {index} is damaged")
                with named_errors(f"{self.origin}: frame {index}"):
                    layout, planes = self._orientation.shown(*unpack(picture))
                self._check_layout(layout, f"{self.origin}: frame {index}")
                if (appearance := appearance_of(picture, track)) not in appearances:
                    appearances.add(appearance)
                    now = "; ".join(appearance.remarks()) or "ordinary video"
                    note(self.origin, f"changes within the clip, and is then: {now}")
                yield planes

    def _decode(self, container: InputContainer, track: av.VideoStream) -> Iterator[av.VideoFrame]:
        if self._view > 0:
            track.codec_context.options.update(ALL_VIEWS)
            return islice(container.decode(track), 1, None, 2)
        if is_misdecoded(track.codec_context.name, self.layout.bit_depth):
            return without_vector_code(container.decode(track), self.origin)
        return base_view_pictures(container, track)


def open_movie(source: Source) -> list[MovieClip]:
    """One clip, or two for a stereo MV-HEVC file."""
    if is_cut_matroska(source):
        raise InputError(f"{source.origin}: is cut short")
    with opened_movie(source) as (container, track):
        if (first := next(base_view_pictures(container, track), None)) is None:
            advice = f"; {DECODE_FIRST}" if claims_no_profile(track) else ""
            raise InputError(f"{source.origin}: holds no picture that can be decoded{advice}")
        orientation = orientation_of(first)
        with named_errors(source.origin):
            layout, _ = (orientation or UPRIGHT).shown(*unpack(first))
        layout = replace(layout, appearance=appearance_of(first, track))
        remarks = [*_tag_remarks(first, source), *container_remarks(container, track)]
        # For a bare stream FFmpeg makes up 25 fps, so only the stream's own word counts.
        is_bare = av.format.Flags.no_timestamps in av.format.Flags(container.format.flags)
        stated = as_fraction(track.codec_context.framerate if is_bare else track.guessed_rate)
        if container.format.name == "hevc":
            stated = rate_in_headers(track) or stated
        tick = None if is_bare else as_fraction(track.time_base)
    stamps, packet_count = time_stamps(source, by_decoding=is_bare)
    if (lost := packet_count - len(stamps)) > 0:
        remarks.append(f"{lost} of its {packet_count} coded pictures give no frame")
    rate = picture_rate(stamps, tick, stated)
    if rate.remark and not source.hints.fps:
        remarks.append(rate.remark)
    views, layers = count_views(source)
    if layers > views:
        read = "only the base view" if views == 1 else "only two views"
        remarks.append(f"of its {layers} layers FFmpeg gives {read}; try `viewlab decode`")
    elif views == 1 and is_stereo_of_unknown_kind(first) and not source.hints.packing:
        remarks.append("is tagged as stereo of no known packing, and is read as one view")
    clips = [
        MovieClip(source, layout, rate.fps, len(stamps), view, orientation or UPRIGHT)
        for view in range(views)
    ]
    clips[0].remarks += remarks
    clips[0].tagged_packing = packing_of(first)
    return clips


def _tag_remarks(first: av.VideoFrame, source: Source) -> Iterator[str]:
    if (orientation := orientation_of(first)) is None:
        yield "is tagged as turned by an odd angle, which is not applied"
    elif orientation != UPRIGHT:
        yield f"{orientation}, as it is tagged"
    if is_tagged_spherical(first) and getattr(source.hints, "projection", "flat") == "flat":
        yield "is tagged as 360-degree video, which counts only with 'projection: erp' or its like"
    yield from picture_remarks(first, is_unpacked=source.hints.packing is not None)
