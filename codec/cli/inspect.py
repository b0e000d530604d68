"""`viewlab inspect`."""

import json
from dataclasses import asdict
from typing import Annotated

from typer import Option

import viewlab
from viewlab.cli import options
from viewlab.support.errors import InputError
from viewlab.support.pipes import is_standard_output


def inspect(
    stream: options.Stream,
    layer: Annotated[
        str | None, Option(metavar="NAME", help="Only this layer, such as texture1.")
    ] = None,
    pictures: Annotated[
        str | None, Option(metavar="LIST", help="Only these output indices, such as 0,4-8.")
    ] = None,
    trace: Annotated[bool, Option("--trace", help="Print every header's elements.")] = False,
    yuview: Annotated[
        str | None, Option(metavar="PATH", help="Write YUView statistics; {layer} names the layer.")
    ] = None,
    draw: Annotated[
        list[str] | None,
        Option(
            metavar="KIND", help="Write PNGs of partition, modes, chroma, motion, bits or a tool."
        ),
    ] = None,
    output: Annotated[
        str | None, Option("--output", "-o", metavar="DIR", help="The folder for --draw.")
    ] = None,
    arrays: Annotated[
        str | None,
        Option(
            metavar="FILE.npz", help="Write blocks, prediction, residual and unfiltered samples."
        ),
    ] = None,
    python: options.ToolFiles = None,
    as_json: options.Json = False,
) -> None:
    """Show how a stream was coded: its pictures, headers and blocks."""
    from viewlab.analysis.inspection.summary import summary_lines

    if trace:
        if as_json or draw or (yuview, output, arrays) != (None, None, None):
            raise InputError("--trace goes only with --layer, --pictures and --python")
        for unit in viewlab.trace_headers(
            stream, layer=layer, pictures=pictures, python=python or ()
        ):
            print("\n".join(unit.lines()), end="\n\n")
        return
    for option, path in ("--yuview", yuview), ("--arrays", arrays):
        if path and is_standard_output(path):
            raise InputError(f"{option} needs a file, since the figures go to standard output")
    summary = viewlab.summarize_stream(
        stream,
        layer=layer,
        pictures=pictures,
        yuview=yuview,
        draw=draw or (),
        output=output,
        arrays=arrays,
        python=python or (),
    )
    if as_json:
        print(json.dumps(asdict(summary)))
    else:
        for line in summary_lines(summary):
            print(line)
