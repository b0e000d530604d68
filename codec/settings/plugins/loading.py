"""Finds a tool in the user's files, and words its failures as one line."""

import hashlib
import inspect
import sys
import threading
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from types import ModuleType

from viewlab.settings.plugins import footprint
from viewlab.settings.plugins.decorators import Mark, UserToolKind, mark_of
from viewlab.support.errors import InputError
from viewlab.support.file_state import current_digest
from viewlab.support.files import regular_input
from viewlab.support.validation import suggestion
from viewlab.video.clip import note

_ARGUMENT_COUNTS: dict[UserToolKind, int] = {
    "preprocessor": 1,
    "qp_map": 2,
    "partition_guide": 2,
    "loop_filter": 2,
    "postfilter": 1,
    "metric": 2,
}

# The threads of an encoder or a decoder take turns, so a tool need not be safe for several.
_calling = threading.RLock()


@dataclass(frozen=True)
class UserTool:
    """A tool. A loop filter has a `digest` of its code and of the `weights` that it loaded."""

    file: str
    name: str
    mark: Mark
    function: Callable[..., object]
    params: Mapping[str, object]
    digest: bytes = b""
    weights: frozenset[Path] = frozenset()

    def __str__(self) -> str:
        return f"{self.file}: the {self.mark.kind} {self.name!r}"

    @property
    def takes_picture(self) -> bool:
        """Whether a post-filter asks for its picture."""
        return "picture" in inspect.signature(self.function).parameters.keys() - self.params

    def __call__(self, *arguments: object, **named: object) -> object:
        with _calling, footprint.files_read() as read, _user_errors(str(self), self.file):
            result = self.function(*arguments, **named, **self.params)
        if self.digest and (late := read - self.weights):
            note(
                str(self),
                f"reads {min(late)} only when it is called, so the stream's digest does not cover "
                "that file; read it at the top of the tool's file",
            )
        return result


def load_tool(
    files: Sequence[str],
    kind: UserToolKind,
    name: str,
    params: Mapping[str, object],
    built_in: Sequence[str] = (),
) -> UserTool:
    """Runs the files and finds a tool. If there is none, `built_in` names are offered too."""
    tools = [tool for file in dict.fromkeys(files) for tool in tools_of(file, kind)]
    match [tool for tool in tools if tool.name == name]:
        case [tool]:
            return checked_tool(replace(tool, params=params))
        case [first, second, *_]:
            raise InputError(f"{first} is also in {second.file}; rename one")
    names = [*built_in, *(tool.name for tool in tools)]
    advice = suggestion(name, names) if names else f"none has a function under @viewlab.{kind}"
    raise InputError(f"no {kind} {name!r} in python.files; {advice}")


def tools_of(file: str, kind: UserToolKind) -> list[UserTool]:
    """Runs a file, and gives its tools of one kind, without params."""
    with regular_input(file) as opened:
        source = opened.read()
    is_digested, digest = kind == "loop_filter", b""
    module, weights = _executed(file, source, is_digested)
    if any(current_digest(path) != known for path, known in weights.items()):
        _executed.cache_clear()
        module, weights = _executed(file, source, is_digested)
    if is_digested:
        digest = hashlib.sha256(source + "".join(sorted(weights.values())).encode()).digest()
    return [
        UserTool(file, name, mark, value, {}, digest, frozenset(weights))
        for name, value in vars(module).items()
        if (mark := mark_of(value, kind))
    ]


def checked_tool(tool: UserTool) -> UserTool:
    named = {"picture": None} if tool.mark.kind == "postfilter" and tool.takes_picture else {}
    try:
        inspect.signature(tool.function).bind(
            *range(_ARGUMENT_COUNTS[tool.mark.kind]), **named, **tool.params
        )
    except TypeError as error:
        raise InputError(f"{tool} cannot be called with its parameters: {error}") from error
    return tool


def reload_if_changed(files: Sequence[str]) -> None:
    """Reloads the files if a module or data that they load was edited since."""
    for file in files:
        footprint.record_loaded_imports(Path(file))
    if footprint.changed_files():
        footprint.forget_modules()
        _executed.cache_clear()


@lru_cache(maxsize=64)
def _executed(file: str, source: bytes, is_digested: bool) -> tuple[ModuleType, dict[Path, str]]:
    """The module of a file, keyed by content so that a worker never runs an old version.

    If it `is_digested`, it comes with the digest of each file that it has imported or read.
    """
    key = hashlib.sha256(repr((file, is_digested)).encode() + source).hexdigest()
    module = ModuleType(f"{footprint.MODULE_PREFIX}{key[:16]}")
    module.__file__ = file
    sys.modules[module.__name__] = module  # dataclasses look their module up
    with (
        footprint.modules_hidden() if is_digested else nullcontext(),
        footprint.files_read() as read,
        _user_errors(f"{file}: loading it", file),
    ):
        exec(compile(source, file, "exec", dont_inherit=True), vars(module))
    return module, {path: current_digest(path) for path in read if is_digested}


@contextmanager
def _user_errors(subject: str, file: str) -> Iterator[None]:
    try:
        with footprint.watching():
            yield
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f" in line {frame.lineno}" for frame in frames if frame.filename == file]
        text = " ".join(f"{type(error).__name__}: {error}".split()).removesuffix(":")
        raise InputError(f"{subject} failed{''.join(lines[-1:])}: {text}") from error
