"""Plots as data: curves, their styles, and groups that share a legend."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import cycle
from typing import NamedTuple

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
_COLOURS = ("#222222", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_MARKERS = {"o": "●", "s": "■", "^": "▲", "D": "◆", "v": "▼", "<": "◀", ">": "▶", "P": "✚"}
DISTINCT_STYLES = len(_COLOURS) * len(_MARKERS)


@dataclass(frozen=True)
class CurveStyle:
    colour: str
    marker: str

    @property
    def symbol(self) -> str:
        return _MARKERS[self.marker]


class ErrorBar(NamedTuple):
    x: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Plot:
    """One plot. The labels of its curves pick their styles, and `levels` are dashed lines."""

    curves: Mapping[str, Sequence[tuple[float, float]]]
    x_label: str
    y_label: str
    levels: Sequence[float] = ()
    error_bars: Mapping[str, ErrorBar] = field(default_factory=dict)
    marker_size: float = 3.5


@dataclass(frozen=True)
class PlotGroup:
    """Plots that share a legend. `level_label` names their level lines.

    `notes` has, by label, why to read a curve with care. Such a curve has hollow markers.
    """

    styles: dict[str, CurveStyle]
    plots: list[Plot]
    level_label: str = ""
    notes: Mapping[str, str] = field(default_factory=dict)


def curve_styles(labels: Iterable[str]) -> dict[str, CurveStyle]:
    styles = map(CurveStyle, cycle(_COLOURS), cycle(_MARKERS))
    return dict(zip(labels, styles, strict=False))
