"""Arguments and options that the commands for 360-degree video share."""

from collections.abc import Callable
from typing import Annotated, Any, TypeVar

from typer import Argument, Option

import viewlab
from viewlab.support.errors import InputError
from viewlab.video.sphere.names import ProjectionName

Sequence = Annotated[str, Argument(metavar="SEQUENCE", help="360-degree video.")]
Projection = Annotated[
    ProjectionName, Option("--projection", help="The input's projection, unless it names its own.")
]
Yaw = Annotated[
    str | None,
    Option("--yaw", metavar="A[:B]", help="Degrees right of the centre; A:B turns from A to B."),
]
Pitch = Annotated[
    str | None,
    Option("--pitch", metavar="A[:B]", help="Degrees above the horizon; A:B turns from A to B."),
]
Fov = Annotated[
    str | None,
    Option("--fov", metavar="HxV", help="Field of view in degrees; by default 78.1x49.1."),
]
SIZE_HELP = "The viewport's size; by default 1920x1080."
OutSize = Annotated[str | None, Option("--out-size", metavar="WxH", help=SIZE_HELP)]

_Number = TypeVar("_Number", int, float)


def parse_viewport(
    yaw: str | None, pitch: str | None, fov: str | None, size: str | None
) -> "viewlab.Viewport":
    """The viewport that the options describe. What is not given keeps its default."""
    fields: dict[str, Any] = {}
    for name, text in (("yaw", yaw), ("pitch", pitch)):
        if text is not None:
            path = text if ":" in text else f"{text}:{text}"
            expected = f"a {name} such as 30 or -45:45, not {text!r}"
            fields[name], fields[f"end_{name}"] = _pair(path, ":", float, expected)
    if fov is not None:
        fields["fov"] = _pair(fov, "x", float, f"a field of view such as 90x60, not {fov!r}")
    if size is not None:
        fields["size"] = _pair(size, "x", int, f"a size such as 640x360, not {size!r}")
    return viewlab.Viewport(**fields)


def viewport_if_described(*window: str | None) -> "viewlab.Viewport | None":
    return parse_viewport(*window) if any(window) else None


def _pair(
    text: str, separator: str, number: Callable[[str], _Number], expected: str
) -> tuple[_Number, _Number]:
    first, _, second = text.lower().partition(separator)
    try:
        return number(first), number(second)
    except ValueError as error:
        raise InputError(f"expected {expected}") from error
