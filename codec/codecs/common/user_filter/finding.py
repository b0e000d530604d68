"""Finds the filter that a stream names, among the files that the user gave and nowhere else."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

from viewlab.codecs.common.user_filter.syntax import NamedFilter
from viewlab.settings.plugins.loading import UserTool, checked_tool, reload_if_changed, tools_of
from viewlab.settings.plugins.onnx_model import is_model, load_model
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
        try:
            offered = list(self._offered(named))
            for tool in offered:
                if tool.digest.startswith(named.digest):
                    return checked_tool(replace(tool, params=named.arguments()))
        except InputError as error:
            raise StreamError(f"it needs {named}, but {error}") from error
        if not offered:
            raise StreamError(f"it needs {named}, which is not in {', '.join(self._files)}")
        found = offered[0].digest[: len(named.digest)]
        raise StreamError(
            f"it needs {named} with the digest {named.digest.hex()}, but the code and weights of "
            f"{offered[0].file} have {found.hex()}"
        )

    def _offered(self, named: NamedFilter) -> Iterator[UserTool]:
        """A model may have been renamed, so its digest alone counts."""
        for file in self._files:
            if is_model(file) and is_model(named.name):
                yield load_model(file, "loop_filter")
            elif not is_model(file):
                reload_if_changed([file])
                yield from (of for of in tools_of(file, "loop_filter") if of.name == named.name)


def blamed(wrong_hash: CheckError, named: NamedFilter | None) -> CheckError:
    """The error with its likely cause, if the stream has a filter."""
    if named is None:
        return wrong_hash
    return CheckError(
        f"{wrong_hash}; {named} may give another result here than in the encoder: floating-point "
        "results can differ between machines, and a tool must keep no state"
    )
