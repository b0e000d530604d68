"""Captions a sequence's snapshots, and outlines their histograms for the page."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from viewlab.results.snapshot import LEVELS, Snapshot

HISTOGRAM_HEIGHT = 60
_LEVELS_PER_BAR = 2
_CLIPPED_BARS = 2
_HEADROOM = 1.15


@dataclass(frozen=True)
class Tile:
    """A snapshot in the gallery. Both outlines are SVG polygons' points, on one scale."""

    title: str
    snapshot: Snapshot
    outline: str
    base_outline: str


def gallery(snapshots: Sequence[Snapshot]) -> list[Tile]:
    """The snapshots' tiles. The base view's is first, and its histogram backs the others."""
    bars = [np.reshape(of.histogram, (-1, _LEVELS_PER_BAR)).sum(axis=1) for of in snapshots]
    # Saturated samples pile up in a bar or two, which would flatten the rest.
    top = max((int(np.sort(own)[-1 - _CLIPPED_BARS]) for own in bars), default=0)
    outlines = [_outline(own, _HEADROOM * max(top, 1)) for own in bars]
    return [
        Tile(_title(snapshot), snapshot, outline, outlines[0])
        for snapshot, outline in zip(snapshots, outlines, strict=True)
    ]


def _title(snapshot: Snapshot) -> str:
    if snapshot.stage == "base":
        return "Base view"
    offset = f", offset {snapshot.offset:+}" if snapshot.offset else ""
    return f"Second view, {snapshot.stage}{offset}"


def _outline(bars: NDArray[np.int64], top: float) -> str:
    heights = HISTOGRAM_HEIGHT * (1 - np.minimum(bars / top, 1))
    points = (f"{(bar + 0.5) * _LEVELS_PER_BAR:g},{y:.1f}" for bar, y in enumerate(heights))
    return f"0,{HISTOGRAM_HEIGHT} {' '.join(points)} {LEVELS},{HISTOGRAM_HEIGHT}"
