"""The settings that an outside encoder needs, and those that it cannot be combined with."""

from collections.abc import Iterator
from typing import NamedTuple

from viewlab.settings.encoder import EncoderSettings, placeholders_in
from viewlab.settings.python import ENCODER_TOOL_KINDS
from viewlab.settings.schema import Settings
from viewlab.settings.tools import DEFAULT_CODEC, OWN_CODECS, TOOLS, default_in

_KIND = "encoder.kind"
_KEYS_OF_KIND = {
    "x265": ("preset", "tune", "params"),
    "command": ("command", "decode", "files", "time_limit"),
}
_CODECS_OF_KIND = {"viewlab": OWN_CODECS, "x265": ("hevc",)}


class Conflict(NamedTuple):
    message: str
    keys: tuple[str, ...]


def encoder_conflicts(settings: Settings) -> Iterator[Conflict]:
    encoder, default = settings.encoder, EncoderSettings()
    for kind, names in _KEYS_OF_KIND.items():
        for name in names:
            if encoder.kind != kind and getattr(encoder, name) != getattr(default, name):
                key = f"encoder.{name}"
                yield Conflict(f"{key} needs {_KIND}={kind}", (key, _KIND))
    if encoder.codec not in _CODECS_OF_KIND.get(encoder.kind, (encoder.codec,)):
        kinds = ["viewlab"] * (encoder.codec in OWN_CODECS)
        kind = " or ".join(kinds + ["command"] * (encoder.codec != "3d-hevc"))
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
    if encoder.kind == "command":
        yield from _command_conflicts(settings)


def _outside_conflicts(settings: Settings) -> Iterator[Conflict]:
    outside = f"{_KIND}={settings.encoder.kind}"
    if settings.multiview.views != 1 or settings.multiview.depth:
        yield Conflict(
            f"{outside} codes one layer; it needs multiview.views=1, without multiview.depth",
            (_KIND, "multiview.views", "multiview.depth"),
        )
    changed = [
        f"tools.{tool.name}"
        for tool in TOOLS
        if settings.tools.value(tool.name) != default_in(DEFAULT_CODEC, tool)
    ]
    changed += [f"python.{kind}" for kind in ENCODER_TOOL_KINDS if getattr(settings.python, kind)]
    for key in changed + ["search.split_model"] * bool(settings.search.split_model):
        yield Conflict(f"{key} acts on viewlab's own encoder, not on {outside}", (_KIND, key))


def _command_conflicts(settings: Settings) -> Iterator[Conflict]:
    encoder = settings.encoder
    if not encoder.command:
        yield Conflict(f"{_KIND}=command needs encoder.command", (_KIND,))
    if encoder.codec == "3d-hevc":
        yield Conflict(f"encoder.codec=3d-hevc needs {_KIND}=viewlab", ("encoder.codec", _KIND))
    if encoder.codec == "other" and not encoder.decode:
        yield Conflict("encoder.codec=other needs encoder.decode", ("encoder.codec",))
    point = ("qp",) if settings.kbps is None else ("kbps", "bps")
    needs: dict[str, list[tuple[str, ...]]] = {
        "command": [("input", "input_y4m"), ("stream",), point],
        "decode": [("stream",), ("decoded",)] if encoder.decode else [],
    }
    for name, groups in needs.items():
        for choices in groups:
            if placeholders_in(getattr(encoder, name)).isdisjoint(choices):
                wanted = " or ".join(f"{{{choice}}}" for choice in choices)
                yield Conflict(f"encoder.{name} lacks {wanted}", (f"encoder.{name}",))
