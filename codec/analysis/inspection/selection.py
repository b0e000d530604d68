"""Picks a stream's pictures by layer and output index, and decodes no further than that needs."""

import operator
import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

from viewlab.codecs.common.pictures import InspectedPicture
from viewlab.codecs.common.source import Stream, can_be_reread, opened_stream, stream_name
from viewlab.codecs.streams import DECODERS
from viewlab.support.errors import InputError, StreamError

Pictures = str | Iterable[int]

_SPAN = re.compile(r"\s*([0-9]{1,12})\s*(?:-\s*([0-9]{1,12})\s*)?")


@dataclass(frozen=True)
class Selection:
    """A choice of pictures. No `layer` means every layer, and no `spans` every picture."""

    layer: str | None = None
    spans: tuple[range, ...] = ()

    @classmethod
    def of(cls, layer: str | None, pictures: Pictures | None) -> Self:
        if pictures is None:
            return cls(layer)
        if isinstance(pictures, str):
            return cls(layer, tuple(_parse_span(part) for part in pictures.split(",")))
        indices = [operator.index(index) for index in pictures]
        if not indices or min(indices) < 0:
            raise InputError("pictures: expected one or more indices, from 0")
        return cls(layer, tuple(range(index, index + 1) for index in indices))

    def has_layer(self, name: str | None) -> bool:
        return self.layer in (None, name)

    def has_index(self, index: int) -> bool:
        return not self.spans or any(index in span for span in self.spans)

    def check_layer(self, stream: Stream, present: Collection[str]) -> None:
        if self.layer is not None and self.layer not in present:
            raise InputError(
                f"{stream_name(stream)}: there is no layer {self.layer!r}; "
                f"it has {', '.join(present) or 'none'}"
            )


def _parse_span(text: str) -> range:
    match = _SPAN.fullmatch(text)
    if match and (span := range(int(match[1]), int(match[2] or match[1]) + 1)):
        return span
    raise InputError(f"pictures: {text!r} is not an index or a rising range; write as in 0,4-8")


def selected_pictures(
    stream: Stream, selection: Selection, pictures: Iterable[InspectedPicture]
) -> Iterator[InspectedPicture]:
    """Those of a stream's `pictures` that are selected. A missing one is an error at the end."""
    declared = _declared_layers(stream, selection)
    if declared:
        selection.check_layer(stream, declared)
    expected = declared if selection.layer is None else [selection.layer]
    needed = max((span.stop for span in selection.spans), default=0)
    counts: dict[str, int] = {}
    for picture in pictures:
        counts[picture.layer] = picture.index + 1
        if not selection.has_layer(picture.layer):
            continue
        if selection.has_index(picture.index):
            yield picture
        # A declared layer may be absent, which shows only when the next instant begins.
        awaited = expected if picture.index < needed else list(filter(selection.has_layer, counts))
        if needed and awaited and all(counts.get(name, 0) >= needed for name in awaited):
            return
    selection.check_layer(stream, counts)
    count = max((counts[name] for name in counts if selection.has_layer(name)), default=0)
    if count < needed:
        held = f"pictures 0 to {count - 1}" if count > 1 else ("none", "only picture 0")[count]
        raise InputError(
            f"{stream_name(stream)}: there is no picture {needed - 1}; "
            f"{selection.layer or 'it'} has {held}"
        )


def _declared_layers(stream: Stream, selection: Selection) -> list[str]:
    """The layers that are declared until the selected one turns up. A pipe gives none."""
    if not can_be_reread(stream):
        return []
    names: dict[str, None] = {}
    # The decoder reports damage, and with its place.
    with suppress(StreamError), opened_stream(stream, DECODERS) as (decoder, units):
        for declared in decoder.declared_layers(units):
            names |= dict.fromkeys(declared)
            if any(map(selection.has_layer, names)):
                break
        return list(names)
    return []
