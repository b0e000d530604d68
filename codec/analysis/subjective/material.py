"""The pictures that a test shows: a run's sources and decoded streams, or viewports of them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, zip_longest
from pathlib import Path

from viewlab.analysis.subjective.key import Stimulus
from viewlab.codecs.hevc.decoder.pipeline import decode
from viewlab.results.model import Results, SequenceInfo
from viewlab.results.variant_traits import is_hybrid, traits_of
from viewlab.support.errors import CheckError, InputError, named_errors
from viewlab.support.validation import suggestion
from viewlab.video.frame import Frame, VideoFormat
from viewlab.video.sequence import Sequence, open_sequence
from viewlab.video.sphere.geometry import Layout
from viewlab.video.sphere.names import ProjectionName
from viewlab.video.sphere.viewports import Viewport, view_renderers


class Material:
    """Both clips of a stimulus have the same format, at the source's bit depth.

    A sequence that is not among `sources` is looked up by its name.
    """

    def __init__(
        self, results: Results, run: Path, sources: Iterable[Sequence], viewport: Viewport | None
    ) -> None:
        with named_errors(str(run)):
            _check_run(results)
            self._sources = _find_sources(results.sequences, sources)
        self._run = run
        self._projections = {
            variant: traits.sphere.projection
            for variant, traits in traits_of(results.variants).items()
        }
        self._points = {
            Stimulus(point.variant, point.sequence, point.point, point.result.kbps): point
            for point in results.points
        }
        self._spheres = {point.sequence for point in results.points if point.result.coding_format}
        self._viewport = viewport or Viewport()
        if viewport and not self._spheres:
            raise InputError(f"{run}: a viewport needs 360-degree video, and the run has none")

    @property
    def stimuli(self) -> list[Stimulus]:
        return list(self._points)

    def format(self, stimulus: Stimulus) -> VideoFormat:
        format = self._sources[stimulus.sequence].format
        if stimulus.sequence not in self._spheres:
            return format
        width, height = self._viewport.size
        return replace(format, width=width, height=height)

    def reference(self, stimulus: Stimulus) -> Iterator[Frame]:
        return self._shown(stimulus, self._sources[stimulus.sequence].frames(), "erp")

    def decoded(self, stimulus: Stimulus) -> Iterator[Frame]:
        projection = self._projections[stimulus.variant] or "erp"
        return self._shown(stimulus, self._decode(stimulus), projection)

    def _decode(self, stimulus: Stimulus) -> Iterator[Frame]:
        point = self._points[stimulus]
        stream = self._run / point.stream
        for picture, measured in zip_longest(decode(stream), point.result.pictures):
            if not picture or not measured or picture.frame.digest() != measured.md5:
                raise CheckError(f"{stream}: does not give the pictures that the run measured")
            yield picture.frame

    def _shown(
        self, stimulus: Stimulus, frames: Iterator[Frame], projection: ProjectionName
    ) -> Iterator[Frame]:
        source = self._sources[stimulus.sequence]
        if stimulus.sequence in self._spheres:
            frames = _views(frames, projection, self._viewport, source.frame_count)
        return (frame.at_bit_depth(source.format.bit_depth) for frame in frames)


def _views(
    frames: Iterator[Frame], projection: ProjectionName, viewport: Viewport, count: int
) -> Iterator[Frame]:
    first = next(frames)
    layout = Layout.of_frame(projection, first.width, first.height)
    renderers = view_renderers(layout, viewport, count)
    for frame, render in zip(chain([first], frames), renderers, strict=True):
        yield render(frame)


def _check_run(results: Results) -> None:
    if is_hybrid(results.variants):
        raise InputError("a test shows one HEVC stream, but the run is of hybrid 3DTV")
    if results.failures:
        raise InputError(
            f"a test needs every job of the run, but one failed: {results.failures[0]}"
        )
    if any(len(point.result.layers) > 1 for point in results.points):
        raise InputError("a test shows one view, but the run's streams have several layers")
    for variant, traits in traits_of(results.variants).items():
        if (codec := traits.encoder.codec) != "hevc":
            raise InputError(f"a test shows HEVC streams, but {variant!r} is coded as {codec}")
        if traits.python.postfilter:
            raise InputError(
                f"a test shows the pictures as they are decoded, but {variant!r} has a post-filter"
            )


def _find_sources(coded: list[SequenceInfo], given: Iterable[Sequence]) -> dict[str, Sequence]:
    by_name = {source.name: source for source in given}
    names = [info.name for info in coded]
    for name in by_name:
        if name not in names:
            raise InputError(f"the run has no sequence {name!r}; {suggestion(name, names)}")
    sources = {}
    for info in coded:
        source = (by_name.get(info.name) or _look_up(info.name)).first(info.frames)
        if source.content_hash() != info.input_hash:
            raise InputError(f"{source.origin} is not the clip that was coded as {info.name!r}")
        sources[info.name] = source
    return sources


def _look_up(name: str) -> Sequence:
    try:
        return open_sequence(name)
    except InputError as error:
        raise InputError(
            f"cannot open the sequence {name!r} by its name; give its file with --source"
        ) from error
