"""Histograms and thumbnails of a sequence's first picture, before and after compensation."""

import math
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from viewlab.results.jpeg_text import jpeg_text
from viewlab.results.snapshot import LEVELS, Snapshot, SnapshotStage
from viewlab.settings.intensity import IntensitySettings
from viewlab.studies.intensity.sequences import compensated, with_offset
from viewlab.video.frame import Plane
from viewlab.video.sequence import Sequence

_MAX_THUMBNAIL_SIDE = 400


def take_snapshots(sequence: Sequence, variants: Mapping[str, IntensitySettings]) -> list[Snapshot]:
    """Snapshots of the base view, and for each offset of the original and its compensations."""
    first = sequence.first(1)
    snapshots = [_snapshot(first, "base", 0, list(variants))]
    for offset in sorted({settings.offset for settings in variants.values()}):
        uncompensated: list[str] = []
        compensations: dict[IntensitySettings, list[str]] = defaultdict(list)
        for name, settings in variants.items():
            if settings.offset == offset:
                users = uncompensated if settings.method == "none" else compensations[settings]
                users.append(name)
        original = with_offset(first, offset)
        snapshots.append(_snapshot(original, "original", offset, uncompensated))
        snapshots += [
            _snapshot(compensated(original, settings), "compensated", offset, names)
            for settings, names in compensations.items()
        ]
    return snapshots


def _snapshot(
    sequence: Sequence, stage: SnapshotStage, offset: int, variants: list[str]
) -> Snapshot:
    (frame,) = sequence.views[0 if stage == "base" else 1].texture.frames()
    luma = frame.at_bit_depth(8).planes[0]
    histogram = np.bincount(luma.ravel(), minlength=LEVELS).tolist()
    return Snapshot(stage, offset, variants, histogram, _thumbnail(luma))


def _thumbnail(luma: Plane) -> str:
    step = min(math.ceil(max(luma.shape) / _MAX_THUMBNAIL_SIDE), *luma.shape)
    rows, columns = (side // step for side in luma.shape)
    boxes = luma[: rows * step, : columns * step].reshape(rows, step, columns, step)
    return jpeg_text(boxes.mean(axis=(1, 3)).round().astype(np.uint8))
