"""Writes the Cython code that follows from a codec's tool declarations. The build calls it."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from viewlab.settings.tool_declaration import Tool

_NOTICE = "# Generated from codec/settings/tools.py. Edit that file, and not this one."


class _Dialect(NamedTuple):
    """Where the codecs' kernels differ in what they call things."""

    names: str  # the tuple of the tools' names
    history: str  # the struct of their `history_data`
    mode_parameters: tuple[str, ...]  # of an intra mode's kernel
    most_tools: int | None = None


_DIALECTS = {
    "hevc": _Dialect("TOOL_NAMES", "History", ("Border* border", "Plane out")),
    "vvc": _Dialect(
        "RESEARCH_TOOL_NAMES",
        "ToolHistory",
        ("const IntraBlock* block", "const Border* border", "Plane out", "int bit_depth"),
        most_tools=28,  # each has a bit among a candidate's origins
    ),
}


def write_tool_code(codec: str, tools: Sequence[Tool], sources: Path, output: Path) -> None:
    """Writes a codec's generated files, which include all of the tools' files in `sources`.

    A file whose text stays the same is left alone, so that nothing is rebuilt for it.
    """
    dialect = _DIALECTS[codec]
    if dialect.most_tools and len(tools) > dialect.most_tools:
        raise ValueError(f"{codec} has room for {dialect.most_tools} research tools")
    _check(tools)
    files = {
        "tool_list.pxd": _header(tools, dialect),
        "tool_headers.pxd": _includes(sources.glob("*.pxd")),
        "tool_kernels.pxi": [*_includes(sources.glob("*.pxi")), *_dispatch(tools, dialect)],
        "tool_searches.pxi": [
            *_includes(sources.glob("search/*.pxd")),
            *_includes(sources.glob("search/*.pxi")),
        ],
    }
    output.mkdir(parents=True, exist_ok=True)
    for name, lines in files.items():
        path, text = output / f"{codec}_{name}", "\n".join([_NOTICE, *lines, ""])
        if not path.exists() or path.read_text(encoding="utf-8") != text:
            path.write_text(text, encoding="utf-8")


def _check(tools: Sequence[Tool]) -> None:
    """Raises ValueError for a declaration that would compile, and then go wrong."""
    names = [tool.name for tool in tools]
    for tool in tools:
        values = [value for own in _contexts(tool).values() for value in own]
        faults = {
            "is declared twice": names.count(tool.name) > 1,
            "needs a name of at most 64 small letters, digits and underscores": not (
                tool.name.isidentifier() and tool.name.isascii() and tool.name.islower()
            )
            or len(tool.name) > 64,
            "has an initValue outside 0 to 255": any(not 0 <= of <= 255 for of in values),
            "has a syntax element without a context": not all(_contexts(tool).values()),
            "changes the syntax, so it cannot be encoder-only": bool(values)
            and tool.kind == "encoder-only",
        }
        for fault in filter(faults.__getitem__, faults):
            raise ValueError(f"the tool {tool.name!r} {fault}")


def _in_stream_order(tools: Iterable[Tool]) -> list[Tool]:
    """The tools in the order of their syntax: by name, whatever the registry's order."""
    return sorted(tools, key=lambda tool: (tool.stream_flag is None, tool.name))


def _contexts(tool: Tool) -> dict[str, tuple[int, ...]]:
    """The initValues of each of its syntax elements, by the name of the element's first model."""
    contexts, name = dict(tool.cabac_contexts), tool.name.upper()
    if tool.cu_flag:
        contexts[f"{name}_FLAG_MODEL"] = tool.cu_flag.init_values
    if tool.intra_mode:
        contexts[f"{name}_MODE_MODEL"] = (tool.intra_mode.init_value,)
    return contexts


def _header(tools: Sequence[Tool], dialect: _Dialect) -> Iterator[str]:
    flagged = _in_stream_order(tool for tool in tools if tool.cu_flag)
    modes = _in_stream_order(tool for tool in tools if tool.intra_mode)
    yield "cdef enum:"
    yield from (f"    TOOL_{tool.name.upper()} = {number}" for number, tool in enumerate(tools))
    yield from (f"    {tool.name.upper()}_FLAG = {number}" for number, tool in enumerate(flagged))
    yield f"    TOOL_COUNT = {len(tools)}"
    yield f"    TOOL_WORDS = {len(tools) // 64 + 1}"
    yield f"    CU_FLAG_COUNT = {len(flagged)}"
    yield f"    TOOL_MODE_COUNT = {len(modes)}"
    count = 0
    for name, values in (item for tool in tools for item in _contexts(tool).items()):
        yield f"    {name} = FIRST_TOOL_MODEL + {count}"
        count += len(values)
    yield f"    MODEL_COUNT = FIRST_TOOL_MODEL + {count}"
    values = bytes(value for tool in tools for own in _contexts(tool).values() for value in own)
    yield "cdef inline int tool_init_value(int model) noexcept nogil:"
    yield f"    return (<const uint8_t*>{values!r})[model - FIRST_TOOL_MODEL]"
    structs = {"cu_data": "CuTools", "block_data": "BlockMarks", "slice_data": "SliceTools"}
    for kind, struct in (structs | {"history_data": dialect.history}).items():
        owners = [tool for tool in tools if getattr(tool, kind)]
        for tool in owners:
            yield f"cdef struct {struct}_{tool.name}:"
            yield from (f"    {field}" for field in getattr(tool, kind))
        yield f"cdef struct {struct}:"
        members = [f"{struct}_{tool.name} {tool.name}" for tool in owners]
        members += [f"uint8_t flags[{len(flagged) // 8 + 1}]"] * (kind == "block_data")
        yield from (f"    {member}" for member in members or ["char unused"])
    yield "cdef struct ToolSyntax:\n    int tool, first_model, model_count\n    bint is_searched"
    yield from _table("cu_flag_syntax", map(_flag_row, flagged))
    yield from _table(
        "tool_mode_syntax",
        (f"TOOL_{name}, {name}_MODE_MODEL, 1, True" for name in (of.name.upper() for of in modes)),
    )


def _flag_row(tool: Tool) -> str:
    assert tool.cu_flag
    name, (init_values, has_own_search) = tool.name.upper(), tool.cu_flag
    return f"TOOL_{name}, {name}_FLAG_MODEL, {len(init_values)}, {not has_own_search}"


def _table(name: str, rows: Iterable[str]) -> Iterator[str]:
    """A table as a function rather than an array, so that the C compiler can fold it away."""
    yield f"cdef inline ToolSyntax {name}(int index) noexcept nogil:"
    for index, row in enumerate(rows):
        yield f"    if index == {index}:\n        return ToolSyntax({row})"
    yield "    return ToolSyntax(0, 0, 0, False)"


def _dispatch(tools: Sequence[Tool], dialect: _Dialect) -> Iterator[str]:
    parameters = ", ".join(dialect.mode_parameters)
    arguments = ", ".join(parameter.split()[-1] for parameter in dialect.mode_parameters)
    yield f"{dialect.names} = {tuple(tool.name for tool in tools)}"
    yield "cdef bint may_flag(const SliceContext* context, const CodingUnit* cu, int flag) \\"
    yield "        noexcept nogil:"
    for tool in (tool for tool in tools if tool.cu_flag):
        yield f"    if flag == {tool.name.upper()}_FLAG:"
        yield f"        return may_flag_{tool.name}(context, cu)"
    yield "    return False"
    yield f"cdef void predict_tool_mode(int index, {parameters}) noexcept nogil:"
    for index, tool in enumerate(_in_stream_order(tool for tool in tools if tool.intra_mode)):
        yield f"    if index == {index}:\n        predict_{tool.name}({arguments})"
    yield "    return"


def _includes(paths: Iterable[Path]) -> list[str]:
    return [f'include "{path.as_posix()}"' for path in sorted(paths)]
