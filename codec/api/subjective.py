"""Preparing a subjective test from a run, and scoring its sheets."""

import secrets
from collections.abc import Iterable, Mapping
from dataclasses import astuple, fields
from pathlib import Path

from viewlab.analysis.subjective.key import KEY, Key
from viewlab.analysis.subjective.material import ViewingMaterial
from viewlab.analysis.subjective.scores import BdMos, Opinion, SubjectiveScores, score
from viewlab.analysis.subjective.screening import Viewer
from viewlab.analysis.subjective.sheets import read_differences
from viewlab.analysis.subjective.trials import draw_trials
from viewlab.analysis.subjective.viewing import VIEWING, write_viewing
from viewlab.api.experiments import load_results
from viewlab.api.sequences import as_sequence
from viewlab.lab.execution.executor import Progress
from viewlab.lab.results_file import results_path
from viewlab.support.csv_text import write_csv
from viewlab.support.errors import InputError
from viewlab.support.files import (
    all_or_nothing,
    checked_path,
    file_errors,
    folder_for_work,
    refuse_overwriting,
)
from viewlab.support.pipes import PathArgument
from viewlab.support.scratch import staging_folder
from viewlab.support.signals import uninterrupted
from viewlab.video.sequence import Sequence
from viewlab.video.sphere.viewports import Viewport

_SEED_BITS = 32
_MAX_WARM_UPS = 100


def prepare_subjective_test(
    run: PathArgument,
    out: PathArgument,
    *,
    sources: Iterable[Sequence | PathArgument] = (),
    viewport: Viewport | None = None,
    seed: int | None = None,
    warm_ups: int = 5,
    progress: Progress | None = None,
) -> int:
    """Write a blinded DSCQS test of a run's encodes into `out`, and return the number of trials.

    `sources` are those of the run's sequences that cannot be found by name. 360-degree video is
    shown through `viewport`, or else through each one of its descriptor. Without a `seed` one is
    drawn, and the key records it.
    """
    folder = checked_path(out)
    if not 0 <= warm_ups <= _MAX_WARM_UPS:
        raise InputError(f"the warm-ups must number from 0 to {_MAX_WARM_UPS}, not {warm_ups}")
    # Sheets that are already filled would be worthless without their key.
    if (folder / KEY).exists() or (folder / VIEWING).exists():
        raise InputError(f"{folder}: already holds a test; choose another folder")
    results = load_results(run)
    material = ViewingMaterial(
        results, results_path(run).parent, [*map(as_sequence, sources)], viewport
    )
    seed = secrets.randbits(_SEED_BITS) if seed is None else seed
    trials = draw_trials(material.stimuli, seed, warm_ups)
    with folder_for_work(folder), staging_folder(folder) as staging, file_errors(folder, "write"):
        write_viewing(staging / VIEWING, trials, material, progress)
        Key(seed=seed, variants=list(results.variants), trials=trials).save(staging / KEY)
        with uninterrupted():
            # The folder goes first, since it cannot replace that of a test prepared meanwhile.
            for name in (VIEWING, KEY):
                (staging / name).replace(folder / name)
    return len(trials)


def score_subjective_test(test: PathArgument, sheets: Iterable[PathArgument]) -> SubjectiveScores:
    """Score one filled sheet for each viewer, and write the tables into the test's folder."""
    folder = Path(test)
    key = Key.load(folder / KEY)
    differences: dict[str, list[float]] = {}
    for sheet in sheets:
        own = read_differences(sheet, key.trials)
        if any(Path(sheet).samefile(earlier) for earlier in differences):
            raise InputError(f"{sheet}: this sheet is given twice")
        differences[str(sheet)] = own
    if not differences:
        raise InputError(f"{folder}: there is no sheet to score")
    scores = score(key, differences)
    with all_or_nothing():
        _write_tables(scores, folder, list(differences))
    return scores


def _write_tables(scores: SubjectiveScores, folder: Path, sheets: list[str]) -> None:
    tables: Mapping[str, list[Viewer] | list[Opinion] | list[BdMos]] = {
        "viewers.csv": scores.viewers,
        "mos.csv": scores.opinions,
        "bdmos.csv": scores.comparisons,
    }
    for name in tables:
        refuse_overwriting(folder / name, sheets)
    for name, rows in tables.items():
        if rows:
            columns = [field.name for field in fields(rows[0])]
            write_csv(folder / name, columns, (list(astuple(row)) for row in rows))
