"""What a stream says of a user's loop filter: which it is, and in which CTUs it is on."""

import json
import reprlib
from dataclasses import dataclass
from typing import Self

from viewlab.codecs.common.coder import Coder
from viewlab.settings.plugins.loading import UserTool
from viewlab.support.errors import InputError, StreamError

Switches = list[list[int]]  # for each plane, a flag for each CTU in raster order; or none at all

_DIGEST_BYTES = 8
_MAX_TEXT_BYTES = 4096


@dataclass(frozen=True)
class NamedFilter:
    """A filter as a stream names it. `params` is a JSON object, or is empty."""

    name: str = ""
    params: str = ""
    digest: bytes = b""

    @classmethod
    def of(cls, tool: UserTool) -> Self:
        params = json.dumps(tool.params, separators=(",", ":")) if tool.params else ""
        if max(len(params), len(_encoded(tool.name))) > _MAX_TEXT_BYTES:
            raise InputError(
                f"{tool} has params of over {_MAX_TEXT_BYTES} bytes, which the stream would have "
                "to carry; load them in its file"
            )
        return cls(tool.name, params, tool.digest[:_DIGEST_BYTES])

    def __str__(self) -> str:
        return f"the loop filter {self.name[:100]!r}"

    def arguments(self) -> dict[str, object]:
        try:
            if isinstance(values := json.loads(self.params or "{}"), dict):
                return values
        except (ValueError, RecursionError):
            pass
        raise StreamError(f"{self} has damaged params: {reprlib.repr(self.params)}")


def code_named_filter(coder: Coder, named: NamedFilter | None) -> NamedFilter:
    named = named or NamedFilter()
    return NamedFilter(
        _code_text(coder, "loop_filter_name", named.name, 1),
        _code_text(coder, "loop_filter_params", named.params, 0),
        coder.byte_string("loop_filter_digest", named.digest, _DIGEST_BYTES),
    )


def code_switches(coder: Coder, switches: Switches, has_chroma: bool, ctu_count: int) -> Switches:
    """Takes and gives an empty list for a picture in which the filter is off throughout."""
    coded = [
        _code_plane(coder, own, ctu_count) for own in (switches or [[]] * 3)[: 1 + 2 * has_chroma]
    ]
    return coded if any(coded) else []


def _code_plane(coder: Coder, flags: list[int], count: int) -> list[int]:
    if not coder.flag("loop_filter_used_flag", any(flags)):
        return []
    if coder.flag("loop_filter_all_ctus_flag", all(flags)):
        return [1] * count
    return [coder.u("loop_filter_ctu_flag", flag, 1) for flag in flags or [0] * count]


def _code_text(coder: Coder, name: str, text: str, least: int) -> str:
    length = coder.ue(f"{name}_length", len(_encoded(text)), least, _MAX_TEXT_BYTES)
    return coder.byte_string(name, _encoded(text), length).decode(errors="surrogateescape")


def _encoded(text: str) -> bytes:
    return text.encode(errors="surrogateescape")
