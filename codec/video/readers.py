"""Picks the reader for a file."""

from collections.abc import Sequence
from pathlib import Path

from viewlab.support.errors import InputError, named_errors
from viewlab.support.files import file_errors
from viewlab.support.pipes import input_name
from viewlab.video import y4m
from viewlab.video.clip import Clip
from viewlab.video.frame import check_size
from viewlab.video.hints import Hints
from viewlab.video.images import IMAGE_SUFFIXES, ImageClip, is_pattern
from viewlab.video.packing import unpacked_views
from viewlab.video.raw import RAW_SUFFIXES, open_raw
from viewlab.video.source import Source, rereadable_file
from viewlab.video.stored import StoredClip

VIDEO_SUFFIXES = (".y4m", ".yuv", ".mp4", ".mov", ".mkv", ".webm", ".avi", ".ts")


def open_textures(path: Path, hints: Hints) -> Sequence[StoredClip]:
    """One clip for each view that the file holds."""
    return _open(_source(path, hints, is_depth=False))


def open_depth(path: Path, hints: Hints, texture_frames: int) -> Clip:
    return _open(_source(path, hints, is_depth=True), texture_frames)[0]


def _source(path: Path, hints: Hints, *, is_depth: bool) -> Source:
    if hints.size:
        with named_errors(input_name(path)):
            check_size(*hints.size)
    return Source(path, rereadable_file(path, y4m.checked_start), hints, is_depth)


def _open(source: Source, texture_frames: int | None = None) -> Sequence[StoredClip]:
    clips = unpacked_views(_read_by_kind(source, texture_frames), source)
    clips[0].note_conversions()
    return clips


def _read_by_kind(source: Source, texture_frames: int | None) -> Sequence[StoredClip]:
    suffix = source.path.suffix.lower()
    if is_pattern(source.path):
        return [ImageClip(source)]
    with file_errors(source.origin), source.location.open("rb") as file:
        start = file.read(len(y4m.SIGNATURE))
    if not start:
        raise InputError(f"{source.origin}: is empty")
    if start == y4m.SIGNATURE or suffix == ".y4m":
        return [y4m.open_y4m(source)]
    if suffix in IMAGE_SUFFIXES:
        return [ImageClip(source)]
    if suffix in RAW_SUFFIXES or (not suffix and source.hints.size):
        return [open_raw(source, texture_frames)]

    from viewlab.video.movie import open_movie

    return open_movie(source)
