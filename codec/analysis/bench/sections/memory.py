"""The peak memory and the time of large encodes, of one view or three, as the clip grows."""

import json
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from viewlab.analysis.bench.contenders import (
    JCT3V_3D,
    JVET_360,
    JVET_RANDOM_ACCESS,
    RANDOM_ACCESS,
    Viewlab,
)
from viewlab.analysis.bench.findings import Column, Findings, FindingsRow
from viewlab.analysis.bench.peak_memory import peak_and_result
from viewlab.analysis.bench.runner import Runner
from viewlab.lab.roundtrip.trip import round_trip
from viewlab.results.figures import EncodeResult
from viewlab.studies.registry import settings_for
from viewlab.video.clip import Clip
from viewlab.video.frame import Frame, chroma_shape
from viewlab.video.sequence import Sequence, open_sequence
from viewlab.video.sphere.viewports import Viewport
from viewlab.video.writers import open_writer

_SHORT = 33  # two whole groups: the second refers to the first, which fills the picture buffer
_LONG = 10 * _SHORT
_CASES = (("fast", _SHORT), ("fast", _LONG), ("reference", _SHORT))
# Here too the picture buffers are full after two groups.
_CASES_3D = (("fast", 25), ("fast", 100), ("reference", 25))
_CASES_JVET = (("fast", 65), ("fast", 195), ("reference", 65))  # its groups have 32 pictures
_QP = 37
_SCENE = "courtyard"
_SCENE_3D = "courtyard-3view"
_PAN_SPEEDS = (2, 1, 1)  # samples a frame, by plane
_COLUMNS = (
    Column("preset", "Preset"),
    Column("frames", "Frames"),
    Column("peak_megabytes", "Peak, MB", "{:.0f}"),
    Column("seconds", "CPU s", "{:.1f}"),
)


def measure(runner: Runner) -> Findings:
    return _measure(
        runner, RANDOM_ACCESS, open_sequence(_SCENE), runner.workload.large_size, _CASES
    )


def measure_3d(runner: Runner) -> Findings:
    width, height = runner.workload.large_size
    size = width, height + -height % 64  # JCT-3V's 1920x1088
    return _measure(runner, JCT3V_3D, open_sequence(_SCENE_3D), size, _CASES_3D)


def measure_jvet(runner: Runner) -> Findings:
    size = runner.workload.large_size
    return _measure(runner, JVET_RANDOM_ACCESS, open_sequence(_SCENE), size, _CASES_JVET)


def measure_sphere(runner: Runner) -> Findings:
    """A whole job: conversion, coding, decoding, and measuring on the sphere and in viewports."""
    size = runner.workload.panorama_size
    (preset, count), *_ = _CASES_JVET
    with TemporaryDirectory(dir=runner.folder) as folder:
        source = Path(folder, "pan.y4m")
        _write_pan(source, open_sequence(_SCENE).views[0].texture, size, count)
        peak, result = peak_and_result(partial(_sphere_job, source, preset), "the 360-degree job")
    row: FindingsRow = {"preset": preset, "frames": count, "peak_megabytes": peak / 1e6}
    return Findings(
        f"Memory: {size[0]}x{size[1]}, {JVET_360}, QP {_QP}",
        _COLUMNS,
        [row | {"seconds": result.encode_seconds}],
    )


def _sphere_job(source: Path, preset: str) -> EncodeResult:
    sequence = open_sequence(source)
    size = sequence.format.width * 15 // 64, sequence.format.width * 135 // 1024  # full HD from 8K
    paths = (Viewport(yaw=yaw, end_yaw=yaw + 90, size=size) for yaw in (30, 210))
    sequence = replace(sequence, projection="erp", viewports=tuple(paths))
    settings = settings_for(Viewlab(preset, JVET_360).settings(_QP), sequence)
    return round_trip(sequence, settings, source.with_suffix(".bin")).result


def _measure(
    runner: Runner,
    condition: str,
    scene: Sequence,
    size: tuple[int, int],
    cases: tuple[tuple[str, int], ...],
) -> Findings:
    """The first two cases differ only in their length."""
    (_, short), (_, long), _ = cases
    with TemporaryDirectory(dir=runner.folder) as folder:
        source = _write_panned_views(
            Path(folder), scene, size, long, has_depth=condition == JCT3V_3D
        )
        results = [
            peak_and_result(
                partial(_encode_seconds, source, Viewlab(preset, condition), count),
                f"the encode of {count} frames",
            )
            for preset, count in cases
        ]
    rows: list[FindingsRow] = [
        {"preset": preset, "frames": frames, "peak_megabytes": peak / 1e6, "seconds": seconds}
        for (preset, frames), (peak, seconds) in zip(cases, results, strict=True)
    ]
    (short_peak, short_seconds), (long_peak, long_seconds), _ = results
    memory_ratio, time_ratio = long_peak / short_peak, long_seconds / short_seconds
    growth = f"{long // short}x the frames"
    return Findings(
        f"Memory: {size[0]}x{size[1]}, {condition}, QP {_QP}",
        _COLUMNS,
        rows,
        {"memory_ratio": memory_ratio, "time_ratio": time_ratio},
        [f"{growth} take {memory_ratio:.2f}x the memory, {time_ratio:.1f}x the time."],
    )


def _write_panned_views(
    folder: Path, scene: Sequence, size: tuple[int, int], count: int, *, has_depth: bool
) -> Path:
    """Writes the scene's views, and returns their descriptor."""
    views = []
    for number, view in enumerate(scene.views):
        entry: dict[str, object] = {}
        for kind, clip in zip(("texture", "depth")[: 1 + has_depth], view.clips, strict=False):
            entry[kind] = name = f"{kind}{number}.y4m"
            _write_pan(folder / name, clip, size, count)
        if camera := view.camera_at(0):
            entry["camera"] = camera.model_dump()
        views.append(entry)
    descriptor = folder / "pan.yaml"
    descriptor.write_text(json.dumps({"name": "pan", "views": views}), encoding="utf-8")
    return descriptor


def _write_pan(path: Path, clip: Clip, size: tuple[int, int], count: int) -> None:
    """Writes one picture of a scene, tiled and panned: cheap to make, and evenly hard."""
    width, height = size
    shapes = [(height, width), *2 * [chroma_shape(height, width)]]
    planes = [
        np.pad(tile, ((0, rows), (0, columns)), "symmetric")[:rows, :columns]
        for tile, (rows, columns) in zip(next(clip.frames()).planes, shapes, strict=False)
    ]
    with open_writer(path, replace(clip.format, width=width, height=height)) as writer:
        for _ in range(count):
            writer.write(Frame(tuple(planes), clip.format.bit_depth))
            planes = [np.roll(*pair, axis=1) for pair in zip(planes, _PAN_SPEEDS, strict=False)]


def _encode_seconds(source: Path, encoder: Viewlab, frames: int) -> float:
    clip = open_sequence(source).first(frames)
    return encoder.encode(clip, _QP, source.with_suffix(".bin")).seconds
