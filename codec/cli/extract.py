"""`viewlab extract`."""

from typing import Annotated

from typer import Option

import viewlab
from viewlab.cli import options


def extract(
    stream: options.Stream,
    output: Annotated[str, Option("--output", "-o", metavar="STREAM", help="The stream to write.")],
    layers: Annotated[
        str, Option(metavar="NAMES", help="The layers to keep, such as texture0,texture1.")
    ],
) -> None:
    """Drop layers from a stream without decoding it."""
    viewlab.extract(stream, output, layers)
