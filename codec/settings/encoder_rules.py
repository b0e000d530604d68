"""The settings that an outside encoder needs, and those that it cannot be combined with."""

from collections.abc import Iterator
from typing import NamedTuple

from viewlab.settings.encoder import EncoderSettings, placeholders_in
from viewlab.settings.python import ENCODER_TOOL_KINDS
from viewlab.settings.schema import Settings
from viewlab.settings.tools import DEFAULT_CODEC, OWN_CODECS, TOOLS, default_in

_KIND = "encoder.kind"
_KINDS_OF_KEY = {
    **dict.fromkeys(("preset", "tune", "params"), ("x265",)),
    "command": ("command",),
    **dict.fromkeys(("decode", "time_limit"), ("command", "streams")),
    "files": ("command", "streams", "logs"),
}
_LAYERED_CODECS = ("hevc", "3d-hevc")
_CODECS_OF_KIND = {"viewlab": OWN_CODECS, "x265": ("hevc",)}


class Conflict(NamedTuple):
    message: str
    keys: tuple[str, ...]


def encoder_conflicts(settings: Settings) -> Iterator[Conflict]:
    encoder, default = settings.encoder, EncoderSettings()
    for name, kinds in _KINDS_OF_KEY.items():
        if encoder.kind not in kinds and getattr(encoder, name) != getattr(default, name):
            key = f"encoder.{name}"
            yield Conflict(f"{key} needs {_KIND}={' or '.join(kinds)}", (key, _KIND))
    if encoder.codec not in _CODECS_OF_KIND.get(encoder.kind, (encoder.codec,)):
        kind = "viewlab or command" if encoder.codec in OWN_CODECS else "command"
        message = f"encoder.codec={encoder.codec} needs {_KIND}={kind}"
        yield Conflict(message, ("encoder.codec", _KIND))
    if encoder.codec == "3d-hevc" and settings.bit_depth not in (None, 8):
        message = f"encoder.codec=3d-hevc has 8 bits, but bit_depth is {settings.bit_depth}"
        yield Conflict(message, ("encoder.codec", "bit_depth"))
    names_of_metrics = [metric.name for metric in settings.metrics]
    if len(set(names_of_metrics)) < len(names_of_metrics):
        yield Conflict("metrics names a metric twice", ("metrics",))
    if encoder.is_outside:
        yield from _outside_conflicts(settings)
    if encoder.kind in ("command", "streams"):
        yield from _program_conflicts(settings)
    if encoder.is_stored:
        yield from _stored_conflicts(settings)


def one_layer_conflicts(settings: Settings, coder: str, *keys: str) -> Iterator[Conflict]:
    """Refuses several layers for a `coder` that has one. The `keys` are those that choose it."""
    if settings.multiview.views != 1 or settings.multiview.depth:
        yield Conflict(
            f"{coder} codes one layer; it needs multiview.views=1, without multiview.depth",
            (*keys, "multiview.views", "multiview.depth"),
        )


def _outside_conflicts(settings: Settings) -> Iterator[Conflict]:
    encoder = settings.encoder
    outside = f"{_KIND}={encoder.kind}"
    if encoder.kind == "x265" or encoder.codec not in _LAYERED_CODECS:
        coder = outside if encoder.kind == "x265" else f"encoder.codec={encoder.codec}"
        yield from one_layer_conflicts(settings, coder, _KIND, "encoder.codec")
    changed = [
        f"tools.{tool.name}"
        for tool in TOOLS
        if settings.tools.value(tool.name) != default_in(DEFAULT_CODEC, tool)
    ]
    changed += [f"python.{kind}" for kind in ENCODER_TOOL_KINDS if getattr(settings.python, kind)]
    for key in changed + ["search.split_model"] * bool(settings.search.split_model):
        yield Conflict(f"{key} acts on viewlab's own encoder, not on {outside}", (_KIND, key))


def _program_conflicts(settings: Settings) -> Iterator[Conflict]:
    encoder = settings.encoder
    if encoder.kind == "command" and not encoder.command:
        yield Conflict(f"{_KIND}=command needs encoder.command", (_KIND,))
    if encoder.codec == "other" and not encoder.decode:
        yield Conflict("encoder.codec=other needs encoder.decode", ("encoder.codec",))
    point = ("qp",) if settings.kbps is None else ("kbps", "bps")
    needs: dict[str, list[tuple[str, ...]]] = {
        "command": [("input", "input_y4m", "texture0"), ("stream",), point],
        "decode": [("stream",), ("decoded", "texture0")],
    }
    for name, groups in needs.items():
        for choices in groups if getattr(encoder, name) else ():
            if placeholders_in(getattr(encoder, name)).isdisjoint(choices):
                wanted = " or ".join(f"{{{of}}}" for of in choices if of != "texture0")
                yield Conflict(f"encoder.{name} lacks {wanted}", (f"encoder.{name}",))


def _stored_conflicts(settings: Settings) -> Iterator[Conflict]:
    encoder = settings.encoder
    if not encoder.files:
        example = "anchor/{sequence}_qp{qp}." + ("log" if encoder.kind == "logs" else "bin")
        yield Conflict(f"{_KIND}={encoder.kind} needs encoder.files, such as {example}", (_KIND,))
    wrong, right = ("kbps", "qp") if settings.kbps is None else ("qp", "kbps")
    if wrong in placeholders_in(encoder.files):
        message = f"encoder.files has {{{wrong}}}, but the rate points are given as {right}"
        yield Conflict(message, ("encoder.files",))
    idle = {"python.preprocessor": settings.python.preprocessor}
    if encoder.kind == "logs":
        idle["python.postfilter"] = settings.python.postfilter
    for key in filter(idle.get, idle):
        yield Conflict(f"{key} has no pictures to act on with {_KIND}={encoder.kind}", (key, _KIND))
