"""`viewlab subjective prepare` and `viewlab subjective score`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

import viewlab
from viewlab.cli import options, sphere_options
from viewlab.cli.progress import show_progress

app: Typer = Typer(help="Prepare a DSCQS test, and score its sheets.", no_args_is_help=True)


@app.command()
def prepare(
    run: Annotated[str, Argument(metavar="RUN_DIR", help="The folder of a finished run.")],
    out: Annotated[Path, Option("--output", "-o", metavar="DIR", help="The test's folder.")],
    sources: Annotated[
        list[str] | None,
        Option("--source", metavar="SEQUENCE", help="A sequence that is not found by its name."),
    ] = None,
    seed: Annotated[int | None, Option(metavar="N", help="Repeat an earlier draw.")] = None,
    warm_ups: Annotated[int, Option(metavar="N", help="Unscored trials at the start.")] = 5,
    yaw: sphere_options.Yaw = None,
    pitch: sphere_options.Pitch = None,
    fov: sphere_options.Fov = None,
    out_size: sphere_options.OutSize = None,
) -> None:
    """Write a run's encodes as a blinded playlist, with a score sheet and a key."""
    from viewlab.analysis.subjective.key import KEY
    from viewlab.analysis.subjective.viewing import VIEWING

    viewport = sphere_options.viewport_if_described(yaw, pitch, fov, out_size)
    with show_progress("trials") as progress:
        count = viewlab.prepare_subjective_test(
            run,
            out,
            sources=sources or [],
            viewport=viewport,
            seed=seed,
            warm_ups=warm_ups,
            progress=progress,
        )
    print(f"Wrote {count} trials to {out / VIEWING}. Keep {out / KEY} from the viewers.")


@app.command()
def score(
    test: Annotated[str, Argument(metavar="DIR", help="The test's folder.")],
    sheets: Annotated[list[str], Argument(metavar="SHEET...", help="One for each viewer.")],
    as_json: options.Json = False,
) -> None:
    """Screen the viewers, and give MOS and BD-MOS."""
    from viewlab.analysis.subjective.tables import bd_mos_table, opinion_table
    from viewlab.lab.report.terminal_tables import print_table

    scores = viewlab.score_subjective_test(test, sheets)
    if as_json:
        print(json.dumps(asdict(scores)))
        return
    print_table(opinion_table(scores))
    if scores.comparisons:
        print_table(bd_mos_table(scores))
