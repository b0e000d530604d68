"""Weaves pictures that are fields into frames, as VTM and the conformance streams' MD5s do."""

from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.common.pictures import DecodedPicture
from viewlab.support.errors import ViewlabError
from viewlab.video.frame import Frame


@dataclass(frozen=True, slots=True, kw_only=True)
class Field(DecodedPicture):
    is_bottom: bool


def as_field(picture: DecodedPicture, *, is_bottom: bool) -> Field:
    return Field(**_values(picture), is_bottom=is_bottom)


def weave_fields(
    pictures: Generator[DecodedPicture, None, None], notes: StreamNotes
) -> Generator[DecodedPicture, None, None]:
    """Other pictures pass unchanged, but for an `index` that counts frames."""
    with closing(pictures):
        for index, (first, second) in enumerate(_pairs(pictures)):
            if isinstance(first, Field):
                if second is None:
                    notes.remark(["a field has no partner, so each of its lines is doubled"])
                yield _woven(first, second, index)
            else:
                yield first if first.index == index else replace(first, index=index)


def _pairs(pictures: Iterator[DecodedPicture]) -> Iterator[tuple[DecodedPicture, Field | None]]:
    waiting: Field | None = None
    try:
        for picture in pictures:
            if waiting and isinstance(picture, Field) and _belong_together(waiting, picture):
                yield waiting, picture
                waiting = None
                continue
            if waiting:
                yield waiting, None
            waiting = picture if isinstance(picture, Field) else None
            if not waiting:
                yield picture, None
    except ViewlabError:
        if waiting:
            yield waiting, None
        raise
    if waiting:
        yield waiting, None


def _belong_together(first: Field, second: Field) -> bool:
    return first.is_bottom != second.is_bottom and _shape(first) == _shape(second)


def _shape(field: Field) -> tuple[object, ...]:
    frame = field.frame
    return frame.width, frame.height, frame.bit_depth, frame.has_chroma, field.ctu_bits.shape


def _woven(first: Field, second: Field | None, index: int) -> DecodedPicture:
    """It has the first field's POC, type and QP, and the bits of both."""
    other = second or first
    top, bottom = (other, first) if first.is_bottom else (first, other)
    planes = (
        np.stack(lines, axis=1).reshape(-1, lines[0].shape[1])
        for lines in zip(top.frame.planes, bottom.frame.planes, strict=True)
    )
    return replace(
        DecodedPicture(**_values(first)),
        index=index,
        frame=Frame(tuple(planes), first.frame.bit_depth),
        fps=first.fps and first.fps / 2,
        bits=first.bits + (second.bits if second else 0),
        ctu_bits=first.ctu_bits + (second.ctu_bits if second else 0),
    )


def _values(picture: DecodedPicture) -> dict[str, Any]:
    return {each.name: getattr(picture, each.name) for each in fields(DecodedPicture)}
