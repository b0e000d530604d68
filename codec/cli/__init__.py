"""The `viewlab` command. Each subcommand is a thin layer over the public API."""

import functools
import os
import sys
from typing import Annotated

import typer

import viewlab
from viewlab.cli import (
    bdrate,
    bench,
    cache,
    compensate,
    convert,
    decode,
    encode,
    extract,
    hybrid,
    import_config,
    inspect,
    metrics,
    regress,
    report,
    run,
    schema,
    subjective,
    synthesize,
    tools,
    viewport,
)
from viewlab.cli.failures import exit_status
from viewlab.support.errors import InputError

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(run.run)
app.command()(report.report)
app.command()(encode.encode)
app.command()(decode.decode)
app.command()(inspect.inspect)
app.command()(extract.extract)
app.command()(synthesize.synthesize)
app.command()(compensate.compensate)
app.command()(convert.convert)
app.command()(viewport.viewport)
app.command()(bdrate.bdrate)
app.command()(metrics.metrics)
app.command()(import_config.import_config)
app.command()(tools.tools)
app.command()(schema.schema)
app.command()(bench.bench)
app.add_typer(cache.app, name="cache")
app.add_typer(hybrid.app, name="hybrid")
app.add_typer(regress.app, name="regress")
app.add_typer(subjective.app, name="subjective")


_command_of = functools.cache(typer.main.get_command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"viewlab {viewlab.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Code video with real codecs, and compare coding tools by BD-rate."""


def main(arguments: list[str] | None = None) -> None:
    # NumPy's idle linear-algebra threads would slow the start and count as coding time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.exit(exit_status(_run, sys.argv[1:] if arguments is None else arguments))


def _run(arguments: list[str]) -> None:
    if "" in arguments:  # as from an unset shell variable; a path would mean the current folder
        raise InputError(f"argument {arguments.index('') + 1} is empty")
    # Calling `app` itself would word errors in several lines, and hide some.
    command = _command_of(app)
    with command.make_context("viewlab", list(arguments)) as context:
        command.invoke(context)
