"""Finds the filter that a stream names, among the files that the user gave and nowhere else."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from viewlab.codecs.common.user_filter.syntax import NamedFilter
from viewlab.settings.plugins.loading import UserTool, checked_tool, tools_of
from viewlab.settings.plugins.onnx_model import is_model, load_model
from viewlab.settings.plugins.param_files import files_in
from viewlab.support.errors import CheckError, InputError, StreamError


class FilterFinder:
    """Serves one stream, whose pictures it has to meet in decoding order."""

    def __init__(self, files: Sequence[str]) -> None:
        self._files = files
        self._found = cache(self._find)
        self._counts: Counter[str] = Counter()  # by layer, of the pictures so far
        self._starts: Counter[str] = Counter()  # by layer, the index of POC 0

    def tool_and_index(
        self, named: NamedFilter, layer: str, poc: int, *, starts_sequence: bool
    ) -> tuple[UserTool, int]:
        """The filter, and the picture's place in display order."""
        if starts_sequence:
            self._starts[layer] = self._counts[layer]
        self._counts[layer] += 1
        return self._found(named), self._starts[layer] + poc

    def _find(self, named: NamedFilter) -> UserTool:
        if not self._files:
            raise StreamError(f"it needs {named}; give its file with --python")
        params, other = named.arguments(), None
        try:
            for tool in self._offered(named, params):
                if tool.digest.startswith(named.digest):
                    self._check_files(tool, params)
                    return checked_tool(replace(tool, params=params))
                other = other or tool
        except InputError as error:
            raise StreamError(f"it needs {named}, but {error}") from error
        if other is None:
            raise StreamError(f"it needs {named}, which is not in {', '.join(self._files)}")
        raise StreamError(
            f"it needs {named} with the digest {named.digest.hex()}, but the code and weights of "
            f"{other.file} have {other.digest[: len(named.digest)].hex()}"
        )

    def _offered(self, named: NamedFilter, params: object) -> Iterator[UserTool]:
        """A model may have been renamed, so its digest alone counts."""
        for file in self._files:
            if is_model(named.name):
                yield from [load_model(file, "loop_filter")] if is_model(file) else ()
            elif not is_model(file) and Path(file).resolve() not in files_in(params, file):
                yield from (of for of in tools_of(file, "loop_filter") if of.name == named.name)

    def _check_files(self, tool: UserTool, params: object) -> None:
        """Else a stream could have the tool unpickle any file, such as the stream itself."""
        given = {Path(file).resolve() for file in self._files}
        for path in sorted(files_in(params, tool.file) - given):
            raise InputError(f"its params name {path}; if you trust it, give it with --python too")


def blamed(wrong_hash: CheckError, named: NamedFilter | None) -> CheckError:
    """The error with its likely cause, if the stream has a filter."""
    if named is None:
        return wrong_hash
    return CheckError(
        f"{wrong_hash}; {named} may give another result here than in the encoder: floating-point "
        "results can differ between machines, and a tool must keep no state"
    )
