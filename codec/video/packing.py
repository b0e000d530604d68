"""Takes apart the two views of frame-packed stereo video, side by side or one above the other."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from viewlab.support.errors import InputError
from viewlab.video.appearance import PACKED_VIEWS
from viewlab.video.conversion import CHROMA_STEPS, SampleLayout, Samples
from viewlab.video.hints import Hints, Packing
from viewlab.video.source import Source
from viewlab.video.stored import StoredClip

# Width over height. Views beyond these shapes were most likely squeezed to fit one picture.
_NARROWEST, _WIDEST = 1, 2.5


def unpacked_views(clips: Sequence[StoredClip], source: Source) -> Sequence[StoredClip]:
    """The left and the right view if the hints ask for them, and else the file's `clips`."""
    whole, hints = clips[0], source.hints
    if hints.packing is None:
        if hints.first_eye:
            raise InputError(f"{whole.origin}: a first eye is given, but no packing")
        if tag := whole.tagged_packing:
            advice = "without --packing auto, or 'packing: auto' in a descriptor"
            whole.remarks.append(
                PACKED_VIEWS if source.is_depth else f"{PACKED_VIEWS} {advice} ({tag})"
            )
        return clips
    if len(clips) > 1:
        raise InputError(f"{whole.origin}: has two views of its own, so it takes no packing")
    packing = _chosen(hints, whole)
    halves = [_HalfClip(whole, source, packing.axis, second=place) for place in (False, True)]
    left, right = halves if packing.first_eye == "left" else halves[::-1]
    left.remarks += [*whole.remarks, *_remarks(packing, whole, left.layout)]
    return [left, right]


class _HalfClip(StoredClip):
    """Cut from the stored planes, so that no conversion mixes the views."""

    def __init__(self, whole: StoredClip, source: Source, axis: int, *, second: bool) -> None:
        shape = list(whole.layout.plane_shapes[0])
        if shape[axis] % 2:
            side = ("height", "width")[axis]
            raise InputError(
                f"{whole.origin}: its {side} of {shape[axis]} is odd, so it has no two equal halves"
            )
        shape[axis] //= 2
        layout = replace(whole.layout, height=shape[0], width=shape[1])
        source = replace(source, hints=Hints())  # they describe the whole
        super().__init__(source, layout, whole.format.fps, whole.frame_count, whole.paths)
        self._whole, self._windows = whole, []
        for index, plane_shape in enumerate(layout.plane_shapes):
            start = second * shape[axis] // (_chroma_step(layout, axis) if index else 1)
            self._windows.append((slice(None),) * axis + (slice(start, start + plane_shape[axis]),))

    def _read_planes(self, indices: range) -> Iterator[Sequence[Samples]]:
        for planes in self._whole._read_planes(indices):
            yield [plane[window] for plane, window in zip(planes, self._windows, strict=False)]


def _chosen(hints: Hints, whole: StoredClip) -> Packing:
    """What the user states, and for the rest what the file does."""
    tag = whole.tagged_packing
    if hints.packing is None or hints.packing == "auto":
        if tag is None:
            raise InputError(
                f"{whole.origin}: has no tag that FFmpeg reads as side-by-side or top-and-bottom, "
                "so give one of those as its packing"
            )
        arrangement = tag.arrangement
    else:
        arrangement = hints.packing
    return Packing(arrangement, hints.first_eye or (tag.first_eye if tag else "left"))


def _remarks(packing: Packing, whole: StoredClip, half: SampleLayout) -> Iterator[str]:
    yield f"taken apart into two views of {half.width}x{half.height} ({packing})"
    if whole.tagged_packing not in (None, packing):
        yield f"its own tag ({whole.tagged_packing}) is overruled"
    shape = half.width / half.height
    if (shape > _WIDEST, shape < _NARROWEST)[packing.axis]:
        yield "the views seem squeezed to half resolution, and are not stretched"
    if half.plane_shapes[0][packing.axis] % _chroma_step(half, packing.axis):
        yield "the cut runs through chroma samples, so the second half's chroma is slightly shifted"


def _chroma_step(layout: SampleLayout, axis: int) -> int:
    return CHROMA_STEPS.get(layout.sampling, (1, 1))[axis]
