"""Writes the folder that viewers see: the clips, their playlist and the empty score sheet."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np

from viewlab.analysis.subjective.key import SIDES, Trial, TrialSide
from viewlab.analysis.subjective.material import ViewingMaterial
from viewlab.analysis.subjective.sheets import write_empty_sheet
from viewlab.lab.execution.executor import Progress
from viewlab.support.files import atomic_output, make_folder
from viewlab.video.frame import Frame, VideoFormat, chroma_shape
from viewlab.video.writers import open_writer

VIEWING = "viewing"

_PLAYLIST = "playlist.m3u"
_SHEET = "sheet.csv"
_CLIPS = "clips"
_MID_GREY = 128
_PAUSE_SECONDS = 3
_PAUSES_TO_VOTE = 3


def write_viewing(
    folder: Path, trials: Sequence[Trial], material: ViewingMaterial, progress: Progress | None
) -> None:
    make_folder(folder / _CLIPS)
    playlist = ["#EXTM3U"]
    for done, trial in enumerate(trials, 1):
        # Each trial has its own copy of the reference, and A is always written first, so that
        # neither a file's name nor its time gives a side away.
        a, b = (_write_side(folder, trial, side, material) for side in SIDES)
        pause = _write_pause(folder, material.format(trial.stimulus))
        playlist += [a, pause, b, pause, a, pause, b, *[pause] * _PAUSES_TO_VOTE]
        if progress:
            progress(done, len(trials))
    with atomic_output(folder / _PLAYLIST) as file:
        file.writelines(f"{line}\n".encode() for line in playlist)
    write_empty_sheet(trials, folder / _SHEET)


def _write_side(folder: Path, trial: Trial, side: TrialSide, material: ViewingMaterial) -> str:
    name = f"{_CLIPS}/{trial.name}-{side}.y4m"
    frames = material.reference if side == trial.reference else material.decoded
    _write_clip(folder / name, material.format(trial.stimulus), frames(trial.stimulus))
    return name


def _write_pause(folder: Path, shown: VideoFormat) -> str:
    """Writes a grey clip at the size of those around it, so that a player keeps its window."""
    name = f"{_CLIPS}/grey-{shown.width}x{shown.height}.y4m"
    luma = np.full((shown.height, shown.width), _MID_GREY, np.uint8)
    chroma = np.full(chroma_shape(shown.height, shown.width), _MID_GREY, np.uint8)
    format = replace(shown, fps=Fraction(1), bit_depth=8, has_chroma=True)
    _write_clip(folder / name, format, [Frame((luma, chroma, chroma))] * _PAUSE_SECONDS)
    return name


def _write_clip(path: Path, format: VideoFormat, frames: Iterable[Frame]) -> None:
    with open_writer(path, format) as writer:
        for frame in frames:
            writer.write(frame)
