"""The pictures that a test shows: a run's sources and decoded streams, or viewports of them."""

from collections.abc import Iterable, Iterator
from itertools import zip_longest
from pathlib import Path

from viewlab.analysis.subjective.key import Stimulus
from viewlab.codecs.streams import decode, decoder_named
from viewlab.results.model import Results, SequenceInfo
from viewlab.results.variant_traits import CommonTraits, traits_of
from viewlab.studies.common.study import Viewing
from viewlab.studies.registry import STUDIES, refuse
from viewlab.support.errors import CheckError, InputError, named_errors
from viewlab.support.validation import suggestion
from viewlab.video.frame import Frame, VideoFormat
from viewlab.video.sequence import Sequence, open_sequence
from viewlab.video.sphere.viewports import Viewport


class ViewingMaterial:
    """The clips of a test. Both of a stimulus have one format, at the source's bit depth.

    A sequence that is not among `sources` is looked up by its name.
    """

    def __init__(
        self, results: Results, run: Path, sources: Iterable[Sequence], viewport: Viewport | None
    ) -> None:
        with named_errors(str(run)):
            _check_run(results)
            self._sources = _find_sources(results.sequences, sources)
            viewings = [study.viewing(results, self._sources, viewport) for study in STUDIES]
        self._run = run
        self._viewing = next(filter(None, viewings), Viewing())
        self._points = {
            Stimulus(point.variant, point.sequence, point.point, point.result.kbps, window): point
            for point in results.points
            for window in range(self._viewing.window_count(point))
        }

    @property
    def stimuli(self) -> list[Stimulus]:
        return list(self._points)

    def format(self, stimulus: Stimulus) -> VideoFormat:
        source = self._sources[stimulus.sequence].format
        return self._viewing.format(self._points[stimulus], stimulus.window, source)

    def reference(self, stimulus: Stimulus) -> Iterator[Frame]:
        return self._shown(stimulus, self._sources[stimulus.sequence].frames(), is_decoded=False)

    def decoded(self, stimulus: Stimulus) -> Iterator[Frame]:
        return self._shown(stimulus, self._decode(stimulus), is_decoded=True)

    def _decode(self, stimulus: Stimulus) -> Iterator[Frame]:
        point = self._points[stimulus]
        stream = self._run / point.stream
        for picture, measured in zip_longest(decode(stream), point.result.pictures):
            if not picture or not measured or picture.frame.digest() != measured.md5:
                raise CheckError(f"{stream}: does not give the pictures that the run measured")
            yield picture.frame

    def _shown(
        self, stimulus: Stimulus, frames: Iterator[Frame], *, is_decoded: bool
    ) -> Iterator[Frame]:
        bit_depth = self._sources[stimulus.sequence].format.bit_depth
        point = self._points[stimulus]
        shown = self._viewing.shown(point, stimulus.window, frames, is_decoded=is_decoded)
        return (frame.at_bit_depth(bit_depth) for frame in shown)


def _check_run(results: Results) -> None:
    refuse("viewing", results.variants)
    if results.failures:
        raise InputError(
            f"a test needs every job of the run, but one failed: {results.failures[0]}"
        )
    if any(len(point.result.layers) > 1 for point in results.points):
        raise InputError("a test shows one view, but the run's streams have several layers")
    for variant, traits in traits_of(results.variants, CommonTraits).items():
        if traits.encoder.kind == "logs":
            raise InputError(f"a test shows streams, but {variant!r} has only logs")
        if not decoder_named(codec := traits.encoder.codec):
            raise InputError(
                f"a test shows streams that viewlab decodes, but {variant!r} is coded as {codec}"
            )
        if traits.python.postfilter:
            raise InputError(
                f"a test shows the pictures as they are decoded, but {variant!r} has a post-filter"
            )
        if traits.python.loop_filter:
            raise InputError(f"a test runs none of your code, but {variant!r} has a loop filter")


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
