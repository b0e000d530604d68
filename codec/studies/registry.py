"""The registry of studies, and the steps that take all of them in turn."""

from collections.abc import Collection

from viewlab.results.model import Point
from viewlab.results.variant_traits import Variants
from viewlab.settings.schema import Settings
from viewlab.studies.common.evaluation import Evaluation
from viewlab.studies.common.study import Study, Use
from viewlab.studies.hybrid.study import HybridStudy
from viewlab.studies.intensity.study import IntensityStudy
from viewlab.studies.multiview.study import MultiviewStudy
from viewlab.studies.plain.study import PlainStudy
from viewlab.studies.sphere.study import SphereStudy
from viewlab.support.errors import InputError
from viewlab.video.sequence import Sequence

STUDIES: tuple[Study, ...] = (
    PlainStudy(),
    MultiviewStudy(),
    IntensityStudy(),
    SphereStudy(),
    HybridStudy(),
)


def refuse(use: Use, variants: Variants) -> None:
    """Raise InputError if a study rules out this use of the variants."""
    for study in STUDIES:
        if reason := study.refusal(use, variants):
            raise InputError(reason)


def settings_for(settings: Settings, sequence: Sequence) -> Settings:
    for study in STUDIES:
        settings = study.settings_for(settings, sequence)
    return settings


def evaluate(variants: Variants, points: Collection[Point]) -> Evaluation:
    evaluation = Evaluation()
    for study in STUDIES:
        study.evaluate(variants, points, evaluation)
    return evaluation
