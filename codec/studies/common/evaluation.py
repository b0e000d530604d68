"""How a run's encodes are judged and shown. Each study that applies amends it in turn."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

from viewlab.codecs.common.rate_control import RATE_TOLERANCE
from viewlab.results.figures import EncodeResult
from viewlab.results.measures import LUMA, Measure
from viewlab.results.model import Encodes, Pairing, Results, SequenceInfo
from viewlab.results.plots import PlotGroup
from viewlab.results.tables import Table
from viewlab.video.layer_names import ALL_LAYERS


class Target(NamedTuple):
    """The layers whose rate a target refers to, and the share by which they may miss it."""

    group: str = ALL_LAYERS
    tolerance: float = float(RATE_TOLERANCE)

    def is_missed(self, result: EncodeResult, kbps: float) -> bool:
        return abs(result.layer(self.group).kbps / kbps - 1) > self.tolerance


class CurvePair(NamedTuple):
    """What a BD-rate is made from. The two curves have the same rate points in the same order."""

    measure: Measure
    pairing: Pairing
    anchor: Encodes
    test: Encodes
    sequence: SequenceInfo

    @property
    def by_variant(self) -> dict[str, Encodes]:
        return {self.pairing.against: self.anchor, self.pairing.variant: self.test}


@dataclass(frozen=True)
class ReportSection:
    """A study's part of the page, the terminal's output and the exported files.

    The template is given the section as `section`, and the results as `results`. A terminal shows
    an opening section's `tables` and `legend`. Of another it names the `subject`, unless asked.
    """

    kind: str  # starts the names of its exported files
    template: Path
    place: Literal["opening", "bd-rate", "closing"] = "closing"
    tables: list[Table] = field(default_factory=list)
    plots: dict[str, PlotGroup] = field(default_factory=dict)  # by sequence
    values: Mapping[str, object] = field(default_factory=dict)  # whatever else the template needs
    legend: str = ""
    subject: str = ""
    shows_points: bool = False  # its tables give the quality at every rate point


@dataclass
class Evaluation:
    """The measures of a run, the checks on its figures, and the makers of its report's parts."""

    psnr_measures: list[Measure] = field(default_factory=list)
    further_measures: list[Measure] = field(default_factory=list)
    main_measure: str = LUMA.name  # is plotted against time
    # The measures of a table that sets variants side by side, where all would be too many.
    headline: list[str] = field(default_factory=list)
    # By a measure's name, what a caption says that it measures.
    meanings: dict[str, str] = field(default_factory=dict)
    # The pictures that luma PSNR is given against, each by its label and with its figure's name.
    references: dict[str, str] = field(default_factory=lambda: {"": LUMA.metric})
    target: Target = field(default_factory=Target)
    point_heading: str | None = None  # where a rate point is neither a QP nor the whole rate
    point_columns: dict[str, str] = field(default_factory=dict)  # heading, and figure's name
    layer_names: tuple[str, ...] = ()  # where they are not those of a sequence's views
    # The figures that a stored encode must have: in `all`, or in each layer of a kind.
    required_figures: dict[str, set[str]] = field(default_factory=dict)
    # Each gives reasons to read a BD-rate with care.
    doubts: list[Callable[[CurvePair], Iterable[str]]] = field(default_factory=list)
    # Each gives further columns of points.csv, for an encode and one of its layers.
    figures: list[Callable[[EncodeResult, str], Mapping[str, float]]] = field(default_factory=list)
    # The plots of each sequence, where they are not one for each measure.
    curves: Callable[[Results], dict[str, PlotGroup]] | None = None
    sections: list[Callable[[Results, "Evaluation"], Iterable[ReportSection]]] = field(
        default_factory=list
    )

    @property
    def measures(self) -> list[Measure]:
        return [*self.psnr_measures, *self.further_measures]

    def measure(self, name: str) -> Measure:
        """The measure of a name. Another release's results may have one that no study knows."""
        return next((of for of in self.measures if of.name == name), Measure(name, name))

    def meaning_of(self, measure: Measure) -> str:
        is_psnr = measure.metric in ("psnr_y", "psnr_u", "psnr_v")
        return self.meanings.get(measure.name, "PSNR" if is_psnr else measure.heading)

    def reference_of(self, measure: Measure) -> str:
        """The label of the pictures that a measure refers to. It is empty if there is no choice."""
        return measure.reference or next(iter(self.references))
