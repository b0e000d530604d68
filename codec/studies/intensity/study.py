"""Brightness compensation between cameras, over the multiview study (Jeon and Jeon, 2005)."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from viewlab.codecs.common.codec import Codec
from viewlab.results.measures import LUMA, Measure
from viewlab.results.model import Point, Results
from viewlab.results.snapshot import LEVELS
from viewlab.results.variant_traits import Traits, Variants, as_stored, traits_of
from viewlab.settings.schema import Settings
from viewlab.studies.common.coding import Preparation
from viewlab.studies.common.evaluation import Evaluation, ReportSection
from viewlab.studies.common.study import Study, Use
from viewlab.studies.intensity.gallery import HISTOGRAM_HEIGHT, gallery
from viewlab.studies.intensity.meter import (
    COMPENSATED_PSNR,
    CompensationMeter,
    with_compensated_psnr,
)
from viewlab.studies.intensity.offset_sweep import offset_plots
from viewlab.studies.intensity.sequences import compensated, with_offset
from viewlab.studies.intensity.snapshots import take_snapshots
from viewlab.support.errors import InputError
from viewlab.video.layer_names import ALL_LAYERS, DEPTH, TEXTURE
from viewlab.video.sequence import Sequence

ORIGINAL, COMPENSATED = "original", "compensated"

_TEMPLATES = Path(__file__).parent / "templates"
_LEGEND = (
    f"{ORIGINAL}: PSNR against the cameras' pictures, with any intensity.offset added.\n"
    f"{COMPENSATED}: PSNR against the compensated source, which is what the encoder was given."
)


class _Intensity(Traits):
    method: str = "none"
    offset: int = 0


class _Traits(Traits):
    intensity: _Intensity = _Intensity()


def _choices(variants: Variants) -> dict[str, _Intensity]:
    return {name: traits.intensity for name, traits in traits_of(variants, _Traits).items()}


def _applies(variants: Variants) -> bool:
    """Whether any variant compensates the views' brightness, or simulates a mismatch."""
    return any(choice != _Intensity() for choice in _choices(variants).values())


class IntensityStudy(Study):
    def refusal(self, use: Use, variants: Variants) -> str | None:
        if use == "stored" and _applies(variants):
            return "the intensity settings cannot change pictures that are coded already"
        return None

    def prepare(self, source: Preparation, codec: Codec) -> Preparation:
        intensity = codec.settings.intensity
        compensates = intensity.method != "none"
        if (compensates or intensity.offset) and codec.settings.multiview.views == 1:
            key = "intensity.method" if compensates else "intensity.offset"
            raise InputError(
                f"{source.original.origin}: {key} needs two or more views, but one is coded; "
                "see multiview.views and the stereo-bitrate condition"
            )
        original = with_offset(source.original, intensity.offset)
        coded = compensated(original, intensity)
        source = replace(source, original=original, coded=replace(source.coded, sequence=coded))
        return source.with_meters(lambda _: CompensationMeter(coded)) if compensates else source

    def survey(
        self, variants: Mapping[str, Settings], sequences: Iterable[Sequence]
    ) -> dict[str, Any]:
        if not _applies(as_stored(variants)):
            return {}
        choices = {name: settings.intensity for name, settings in variants.items()}
        return {"snapshots": {of.name: take_snapshots(of, choices) for of in sequences}}

    def complete(self, results: Results) -> Results:
        if not _applies(results.variants):
            return results
        lists = {"points": results.points, "repeated_points": results.repeated_points}
        filled = {
            key: [replace(point, result=with_compensated_psnr(point.result)) for point in points]
            for key, points in lists.items()
        }
        return results.model_copy(update=filled)

    def evaluate(self, variants: Variants, points: Iterable[Point], evaluation: Evaluation) -> None:
        if not _applies(variants):
            return
        # The multiview study has a measure for each view, and those across views.
        shown = [of for of in evaluation.psnr_measures if of.is_shown and of != LUMA]
        views = [of for of in shown if of.group not in (ALL_LAYERS, TEXTURE, DEPTH)]
        evaluation.psnr_measures = [
            LUMA,
            _against_compensated(LUMA),
            *views,
            *map(_against_compensated, views[1:]),
            *(measure for measure in shown if measure not in views),
        ]
        evaluation.main_measure = LUMA.name
        evaluation.headline = []
        evaluation.meanings |= {
            of.name: "luma PSNR against the compensated source"
            for of in evaluation.psnr_measures
            if of.reference == COMPENSATED
        }
        evaluation.references = {ORIGINAL: LUMA.metric}
        if any(choice.method != "none" for choice in _choices(variants).values()):
            evaluation.references[COMPENSATED] = COMPENSATED_PSNR
            evaluation.required_figures[TEXTURE] = {COMPENSATED_PSNR}
            del evaluation.point_columns["Y dB"]
            lumas = {f"Y dB, {label}": name for label, name in evaluation.references.items()}
            evaluation.point_columns = lumas | evaluation.point_columns
        evaluation.sections.append(_sections)


def _against_compensated(measure: Measure) -> Measure:
    name = f"{COMPENSATED}_{measure.name}"
    return replace(measure, name=name, metric=COMPENSATED_PSNR, reference=COMPENSATED)


def _sections(results: Results, _: Evaluation) -> Iterator[ReportSection]:
    yield ReportSection(
        "references", _TEMPLATES / "references.html.jinja", "opening", legend=_LEGEND
    )
    offsets = {name: choice.offset for name, choice in _choices(results.variants).items()}
    if plots := offset_plots(results, offsets):
        yield ReportSection("offsets", _TEMPLATES / "offsets.html.jinja", plots=plots)
    if galleries := {name: gallery(snapshots) for name, snapshots in results.snapshots.items()}:
        values = {"galleries": galleries, "histogram_box": f"0 0 {LEVELS} {HISTOGRAM_HEIGHT}"}
        yield ReportSection("pictures", _TEMPLATES / "gallery.html.jinja", values=values)
