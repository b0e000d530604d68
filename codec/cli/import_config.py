"""`viewlab import-config`."""

import json
from dataclasses import asdict
from typing import Annotated, Literal

from typer import Argument, Option

import viewlab
from viewlab.cli import options


def import_config(
    files: Annotated[
        list[str],
        Argument(metavar="CFG...", help="Coding, per-sequence and camera files. A later one wins."),
    ],
    output: Annotated[
        str,
        Option("--output", "-o", metavar="CONDITION", help="The condition's .yaml file to write."),
    ],
    dialect: Annotated[
        Literal["hm", "htm", "vtm"] | None,
        Option(case_sensitive=False, help="Whose files they are; by default their keys tell."),
    ] = None,
    keep_temporal_ids: Annotated[
        bool,
        Option(
            "--keep-temporal-ids",
            help="Leave those of HTM's own GOP table at 0, where jct3v has the pictures' levels.",
        ),
    ] = False,
    as_json: options.Json = False,
) -> None:
    """Turn configuration files of HM, HTM or VTM into a condition.

    Each per-sequence file gives a descriptor beside it. Every key is accounted for, and those that
    cannot be honoured are listed with the reason.
    """
    from viewlab.settings.importing.outcome import report_lines

    imported = viewlab.import_config(
        files, output, dialect=dialect, keep_temporal_ids=keep_temporal_ids
    )
    if as_json:
        not_honoured = [asdict(key) for key in imported.not_honoured]
        print(json.dumps(asdict(imported) | {"not_honoured": not_honoured}, default=str))
    else:
        print("\n".join(report_lines(imported)))
