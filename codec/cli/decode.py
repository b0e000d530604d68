"""`viewlab decode`."""

from typing import Annotated

from typer import Option

import viewlab
from viewlab.cli import options
from viewlab.cli.figures import report_pictures


def decode(
    stream: options.Stream,
    output: Annotated[
        str,
        Option("--output", "-o", metavar="PATH", help=".y4m or .yuv; {layer} names the layer."),
    ],
    no_check: Annotated[bool, Option("--no-check", help="Ignore the picture hashes.")] = False,
    threads: Annotated[int, Option(metavar="N", help="Any count gives the same pictures.")] = 1,
    keep_partial: Annotated[
        bool, Option("--keep-partial", help="If the stream is damaged, keep the pictures before.")
    ] = False,
    python: options.ToolFiles = None,
) -> None:
    """Decode a stream and check its picture hashes."""
    count = viewlab.decode_to_file(
        stream,
        output,
        check_hashes=not no_check,
        threads=threads,
        keep_partial=keep_partial,
        python=python or (),
    )
    report_pictures("Decoded", count)
