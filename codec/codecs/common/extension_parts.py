"""What viewlab's extensions of HEVC and VVC share: their version, and tools that go by name."""

from collections.abc import Collection, Sequence

from viewlab.codecs.common.coder import MAX_EXP_GOLOMB, Coder
from viewlab.codecs.common.user_filter.syntax import NamedFilter, code_named_filter
from viewlab.support.errors import StreamError

VERSION = 2
PLAIN_VERSION = 1

_MAX_ADDED_TOOLS = 1024
_MAX_NAME_LENGTH = 64


def code_version_and_filter(coder: Coder, named: NamedFilter | None) -> NamedFilter | None:
    """A stream without a loop filter keeps to version 1."""
    written = VERSION if named else PLAIN_VERSION
    version = coder.ue("viewlab_version_minus1", written - 1, 0, MAX_EXP_GOLOMB) + 1
    if version > VERSION:
        raise StreamError(
            f"it uses version {version} of viewlab's extension, "
            f"but this viewlab reads only up to version {VERSION}"
        )
    return code_named_filter(coder, named) if version > PLAIN_VERSION else None


def code_added_tools(coder: Coder, names: Sequence[str], known: Collection[str]) -> list[str]:
    count = coder.ue("num_added_tools", len(names), 0, _MAX_ADDED_TOOLS)
    return [
        _code_name(coder, name, known)
        for name in coder.repeat("added_tool_name", list(names), count, str)
    ]


def _code_name(coder: Coder, name: str, known: Collection[str]) -> str:
    length = coder.ue("added_tool_name_length", len(name), 1, _MAX_NAME_LENGTH)
    name = coder.byte_string("added_tool_name", name.encode("ascii"), length).decode("latin-1")
    if name not in known:
        raise StreamError(f"it uses the tool {name!r}, which this viewlab does not have")
    return name
