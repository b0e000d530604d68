"""Measuring one sequence against another."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from viewlab.api.layouts import compared_layouts
from viewlab.api.sequences import as_sequence
from viewlab.metrics.built_in import FIGURE_NAMES, check_metrics, new_scorer
from viewlab.metrics.psnr import frame_pairs, psnr
from viewlab.metrics.sphere import SPHERE_METRICS
from viewlab.metrics.viewports import ViewportMeasure
from viewlab.results.figures import lossless_warning, mean_quality, prefixed_psnrs, psnr_by_name
from viewlab.support.errors import named_errors
from viewlab.support.pipes import PathArgument
from viewlab.support.validation import named
from viewlab.video.clip import note
from viewlab.video.sequence import Sequence
from viewlab.video.sphere.conversion import ConvertedClip, Converter
from viewlab.video.sphere.geometry import Layout
from viewlab.video.sphere.names import ProjectionName
from viewlab.video.sphere.viewports import Viewport
from viewlab.video.view import View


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
    for `viewport` or else for the reference's own. The `projection` is needed only where no file
    names it, and a viewport or a descriptor implies `erp`. A `test` that names another projection
    or size than the reference's is converted to that.
    `metrics` may hold `ssim`, `ms_ssim`, `vmaf`, `iv_psnr` and `psnr_yuv`, whose figures have
    those names, and `xpsnr`, which gives `xpsnr_y` and depends on the reference's frame rate.
    """
    further = {name.lower(): named(FIGURE_NAMES, name.lower(), "metric") for name in metrics}
    reference, test = as_sequence(reference, frames), as_sequence(test, frames)
    for sequence in (reference, test):
        if len(sequence.views) > 1 and sequence.descriptor_path:
            note(sequence.name, f"only the first of its {len(sequence.views)} views is measured")
    bit_depth = max(reference.format.bit_depth, test.format.bit_depth)
    format = replace(reference.format, bit_depth=bit_depth)
    check_metrics(further, reference.views[0].texture, format)
    layouts = compared_layouts(reference, test, projection, needs_sphere=viewport is not None)
    if layouts is None:
        qualities = [psnr_by_name(psnr(*pair)) for pair in frame_pairs(reference, test)]
    else:
        viewports = [viewport] if viewport else reference.viewports
        qualities = list(_on_sphere(reference, test, *layouts, viewports))
        test = _in_layout(test, layouts[1], layouts[0])  # for the further metrics
    if warning := lossless_warning(qualities):
        note(test.origin, warning)
    quality = mean_quality(qualities)
    if further:
        scorers = {figure: new_scorer(name, format) for name, figure in further.items()}
        for pair in frame_pairs(reference, test):
            with named_errors(reference.origin):
                for scorer in scorers.values():
                    scorer.add(*pair)
        quality |= {figure: scorer.finish().clip for figure, scorer in scorers.items()}
    return quality


def _in_layout(sequence: Sequence, own: Layout, wanted: Layout) -> Sequence:
    if own == wanted:
        return sequence
    note(sequence.origin, f"is converted from {own} to the reference's {wanted}")
    return replace(sequence, views=(View(ConvertedClip(sequence.views[0].texture, own, wanted)),))


def _on_sphere(
    reference: Sequence, test: Sequence, layout: Layout, own: Layout, viewports: Iterable[Viewport]
) -> Iterator[dict[str, float]]:
    """Measures in the reference's `layout`. Viewports are rendered from the test's `own`."""
    convert = Converter(own, layout) if own != layout else None
    views = ViewportMeasure(viewports, layout, own, reference.frame_count)
    for original, picture in frame_pairs(reference, test, any_size=convert is not None):
        pair = original, convert(picture) if convert else picture
        figures = {prefix: metric(*pair, layout) for prefix, metric in SPHERE_METRICS.items()}
        yield prefixed_psnrs({"": psnr(*pair)} | figures | views.next_psnrs(original, picture))
