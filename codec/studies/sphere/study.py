"""360-degree video under JVET's conditions: coded in a projection, and measured on the sphere."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from viewlab.codecs.common.codec import Codec, EncoderInput
from viewlab.results.figures import EncodeResult, describe_quality
from viewlab.results.model import Point, Results
from viewlab.results.variant_traits import Traits, Variants, traits_of
from viewlab.studies.common.coding import Preparation
from viewlab.studies.common.evaluation import Evaluation
from viewlab.studies.common.study import EncodeSummary, Study, Viewing
from viewlab.studies.sphere.boundary import Boundary, has_boundary
from viewlab.studies.sphere.coding import projected_clip
from viewlab.studies.sphere.condition_format import for_source
from viewlab.studies.sphere.measures import (
    SPHERE_MEASURES,
    boundary_figures,
    coding_format_notes,
    meanings,
    viewport_measures,
)
from viewlab.studies.sphere.meter import SphereMeter
from viewlab.studies.sphere.viewing import ViewportViewing
from viewlab.support.errors import InputError
from viewlab.video.clip import note
from viewlab.video.sequence import Sequence
from viewlab.video.sphere.conversion import ConvertedClip
from viewlab.video.sphere.names import NamedProjection, ProjectionName
from viewlab.video.sphere.viewports import Viewport
from viewlab.video.view import View


class _Sphere(Traits):
    projection: ProjectionName | None = None
    size: str | None = None
    sample_share: float | None = None


class _Tools(Traits):
    latitude_qp: bool = False


class _Traits(Traits):
    sphere: _Sphere = _Sphere()
    tools: _Tools = _Tools()


class SphereStudy(Study):
    """Measures any equirectangular sequence, and takes over the table if the settings ask."""

    settings_for = staticmethod(for_source)

    def prepare(self, source: Preparation, codec: Codec) -> Preparation:
        clip = projected_clip(source.original, codec.settings)
        if clip is None:
            return source
        sequence = replace(source.original, views=(View(clip),))
        layout, edge_width = clip.layout, codec.settings.sphere.boundary_width
        coded = EncoderInput(
            sequence,
            side_padding=0 if layout.is_cube else layout.padding,
            preparation_seconds=lambda: clip.seconds,
            projection=_projection_to_name(clip, codec),
            seam_row=layout.seam_row,
        )
        source = replace(source, original=sequence, coded=coded)
        if has_boundary(layout):
            source = replace(
                source, close_up=lambda ctu_size: Boundary(layout, ctu_size, edge_width).ctu_columns
            )
        return source.with_meters(lambda _: SphereMeter(clip, edge_width, sequence.viewports))

    def evaluate(self, variants: Variants, points: Iterable[Point], evaluation: Evaluation) -> None:
        traits = traits_of(variants, _Traits).values()
        if any(own != _Traits() for own in traits):
            evaluation.psnr_measures = list(SPHERE_MEASURES)
            evaluation.main_measure = SPHERE_MEASURES[0].name
            evaluation.headline = [measure.name for measure in SPHERE_MEASURES[:3]]
        results = [point.result for point in points]
        evaluation.further_measures += viewport_measures(results)
        evaluation.meanings |= meanings(evaluation.measures)
        if any(result.coding_format for result in results):
            evaluation.point_columns["E2E WS Y dB"] = SPHERE_MEASURES[0].metric
            evaluation.doubts.append(coding_format_notes)
            evaluation.figures.append(lambda result, _: boundary_figures(result))

    def summarize(self, result: EncodeResult, summary: EncodeSummary) -> None:
        if result.coding_format:
            summary.quality = _sphere_lines(result)
            summary.keys |= {**boundary_figures(result), "coding_format": result.coding_format}

    def viewing(
        self, results: Results, sources: Mapping[str, Sequence], viewport: Viewport | None
    ) -> Viewing | None:
        if not any(point.result.coding_format for point in results.points):
            if viewport:
                raise InputError("a viewport needs 360-degree video, and the run has none")
            return None
        traits = traits_of(results.variants, _Traits)
        projections: dict[str, ProjectionName] = {
            name: own.sphere.projection or "erp" for name, own in traits.items()
        }
        viewports = {
            name: (viewport,) if viewport else source.viewports or (Viewport(),)
            for name, source in sources.items()
        }
        return ViewportViewing(viewports, projections)


def _projection_to_name(clip: ConvertedClip, codec: Codec) -> NamedProjection | None:
    if not codec.settings.sphere.sei:
        return None
    if not codec.can_name(named := clip.layout.named):
        note(clip.origin, f"despite sphere.sei, this encoder has no message that names {named}")
        return None
    return named


def _sphere_lines(result: EncodeResult) -> list[str]:
    psnrs = {name: value for name, value in result.total.quality.items() if "psnr_" in name}
    lines = [f"Coded as {result.coding_format}", *_by_metric(psnrs)]
    if further := {name: of for name, of in result.total.quality.items() if name not in psnrs}:
        lines.append(f"  {describe_quality(further)}")
    if result.boundary:
        lines.append(f"Boundary columns, {result.boundary.kbps:.3f} kbps")
        lines += _by_metric(result.boundary.quality)
    return lines


def _by_metric(quality: dict[str, float]) -> list[str]:
    """A line for each metric, with its planes side by side."""
    planes: dict[str, list[str]] = {}
    for name, value in quality.items():
        metric, _, plane = name.upper().rpartition("_")
        planes.setdefault(metric.replace("_", " "), []).append(f"{plane} {value:.3f} dB")
    return [f"  {metric:<16}{', '.join(figures)}" for metric, figures in planes.items()]
