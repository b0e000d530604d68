"""Measuring one sequence against another."""

from collections.abc import Iterable, Iterator

from viewlab.api.sequences import as_sequence
from viewlab.metrics.psnr import frame_pairs, psnr
from viewlab.metrics.sphere import SPHERE_METRICS
from viewlab.metrics.ssim import SIMILARITIES
from viewlab.results.figures import lossless_warning, mean_quality, psnr_by_name
from viewlab.support.errors import named_errors
from viewlab.support.pipes import PathArgument
from viewlab.support.validation import named
from viewlab.video.clip import note
from viewlab.video.sequence import Sequence
from viewlab.video.sphere.geometry import Layout
from viewlab.video.sphere.names import ProjectionName
from viewlab.video.sphere.viewports import Viewport, view_renderers


def measure(
    reference: Sequence | PathArgument,
    test: Sequence | PathArgument,
    *,
    frames: int | None = None,
    projection: ProjectionName | None = None,
    viewport: Viewport | None = None,
    metrics: Iterable[str] = (),
) -> dict[str, float]:
    """The mean PSNR over the pictures in dB, as `psnr_y`, and `psnr_u` and `psnr_v` with chroma.

    360-degree video has each again with the prefixes `ws_`, `s_` and `cpp_`, and with `viewport_`
    if a viewport is given. A viewport, or a descriptor that says so, implies the projection `erp`.
    `metrics` may hold `ssim` and `ms_ssim`, which are of luma.
    """
    similarities = {name: named(SIMILARITIES, name, "metric") for name in metrics}
    reference, test = as_sequence(reference, frames), as_sequence(test, frames)
    for sequence in (reference, test):
        if len(sequence.views) > 1 and sequence.descriptor_path:
            note(sequence.name, f"only the first of its {len(sequence.views)} views is measured")
    qualities = _psnrs(reference, test, projection, viewport)
    if warning := lossless_warning(qualities):
        note(test.origin, warning)
    quality = mean_quality(qualities)
    if similarities:
        pairs = frame_pairs(reference, test)
        with named_errors(reference.origin):
            quality |= mean_quality(
                [{name: of(*pair) for name, of in similarities.items()} for pair in pairs]
            )
    return quality


def _psnrs(
    reference: Sequence,
    test: Sequence,
    projection: ProjectionName | None,
    viewport: Viewport | None,
) -> list[dict[str, float]]:
    if (
        projection is None
        and viewport is None
        and reference.projection == test.projection == "flat"
    ):
        return [psnr_by_name(psnr(*pair)) for pair in frame_pairs(reference, test)]
    layout = sphere_layout(reference, projection or "erp")
    return list(_sphere_qualities(reference, test, layout, viewport))


def sphere_layout(sequence: Sequence, projection: ProjectionName) -> Layout:
    with named_errors(sequence.origin):
        return Layout.of_frame(projection, sequence.format.width, sequence.format.height)


def _sphere_qualities(
    reference: Sequence, test: Sequence, layout: Layout, viewport: Viewport | None
) -> Iterator[dict[str, float]]:
    renderers = view_renderers(layout, viewport, reference.frame_count) if viewport else None
    for original, picture in frame_pairs(reference, test):
        figures = {"": psnr(original, picture)}
        for prefix, metric in SPHERE_METRICS.items():
            figures[prefix] = metric(original, picture, layout)
        if renderers:
            render = next(renderers)
            figures["viewport_"] = psnr(render(original), render(picture))
        yield {
            prefix + name: value
            for prefix, by_plane in figures.items()
            for name, value in psnr_by_name(by_plane).items()
        }
