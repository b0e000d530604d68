"""`viewlab encode`."""

import sys
from typing import Annotated, Literal

from typer import Argument, Option

import viewlab
from viewlab.cli import options
from viewlab.support.errors import InputError
from viewlab.support.pipes import is_standard_output


def encode(
    sequence: Annotated[
        str, Argument(metavar="SEQUENCE", help="A descriptor, a video file or a known name.")
    ],
    output: Annotated[str, Option("--output", "-o", metavar="STREAM", help="The bitstream.")],
    condition: Annotated[
        str, Option(metavar="NAME", help="A shipped condition, or a YAML file.")
    ] = "random-access",
    qp: Annotated[
        int | None, Option(metavar="N", help="The base QP: from 0 to 51 or 63, by the codec.")
    ] = None,
    kbps: Annotated[
        float | None, Option(metavar="N", help="A target rate for all layers, instead of a QP.")
    ] = None,
    frames: options.Frames = None,
    assignments: options.Assignments = None,
    threads: Annotated[int, Option(metavar="N", help="Any count gives the same bytes.")] = 1,
    recon: Annotated[
        str | None,
        Option(metavar="PATH", help="Write the decoded .y4m or .yuv; {layer} names the layer."),
    ] = None,
    decisions: Annotated[
        str | None, Option(metavar="FILE.npz", help="Record every candidate that the search tries.")
    ] = None,
    size: options.Size = None,
    fps: options.Fps = None,
    bit_depth: options.BitDepth = None,
    packing: Annotated[
        Literal["side-by-side", "top-and-bottom", "auto"] | None,
        Option(help="Each picture holds two views; auto goes by the movie's tag."),
    ] = None,
    first_eye: Annotated[
        Literal["left", "right"] | None, Option(help="The eye in the left or upper half.")
    ] = None,
    allow_code: options.AllowCode = False,
    as_json: options.Json = False,
) -> None:
    """Encode a sequence, verify the stream, and measure it."""
    from viewlab.cli.encode_figures import describe_encode, encode_json
    from viewlab.settings.overlays import parse_assignments

    is_piped = any(is_standard_output(path) for path in (output, recon) if path)
    if is_piped and as_json:
        raise InputError("--json needs standard output for itself; write the video to a file")
    settings = parse_assignments(assignments or [])
    source = viewlab.open_sequence(
        sequence, size=size, fps=fps, bit_depth=bit_depth, packing=packing, first_eye=first_eye
    )
    result = viewlab.encode(
        source,
        output,
        condition=condition,
        qp=qp,
        kbps=kbps,
        frames=frames,
        settings=settings,
        threads=threads,
        recon=recon,
        allow_code=allow_code,
        decisions=decisions,
    )
    text = encode_json(result) if as_json else describe_encode(result)
    print(text, file=sys.stderr if is_piped else sys.stdout)
