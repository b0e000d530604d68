"""Finds a tool in the user's files, and words its failures as one line."""

import hashlib
import inspect
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from types import ModuleType

from viewlab.settings.plugins import footprint
from viewlab.settings.plugins.decorators import Mark, UserToolKind, mark_of
from viewlab.support.errors import InputError
from viewlab.support.files import regular_input
from viewlab.support.validation import suggestion

_ARGUMENT_COUNTS: dict[UserToolKind, int] = {
    "preprocessor": 1,
    "qp_map": 2,
    "postfilter": 1,
    "metric": 2,
}


@dataclass(frozen=True)
class UserTool:
    file: str
    name: str
    mark: Mark
    function: Callable[..., object]
    params: Mapping[str, object]

    def __str__(self) -> str:
        return f"{self.file}: the {self.mark.kind} {self.name!r}"

    def __call__(self, *arguments: object) -> object:
        with _user_errors(str(self), self.file):
            return self.function(*arguments, **self.params)


def load_tool(
    files: Sequence[str],
    kind: UserToolKind,
    name: str,
    params: Mapping[str, object],
    built_in: Sequence[str] = (),
) -> UserTool:
    """Runs the files and finds a tool. If there is none, `built_in` names are offered too."""
    tools = [
        UserTool(file, own_name, mark, value, params)
        for file in dict.fromkeys(files)
        for own_name, value in vars(_module(file)).items()
        if (mark := mark_of(value, kind))
    ]
    match [tool for tool in tools if tool.name == name]:
        case [tool]:
            _check_signature(tool)
            return tool
        case [first, second, *_]:
            raise InputError(f"{first} is also in {second.file}; rename one")
    names = [*built_in, *(tool.name for tool in tools)]
    advice = suggestion(name, names) if names else f"none has a function under @viewlab.{kind}"
    raise InputError(f"no {kind} {name!r} in python.files; {advice}")


def reload_if_changed(files: Sequence[str]) -> None:
    """Reloads the files if a module or data that they load was edited since."""
    for file in files:
        footprint.record_loaded_imports(Path(file))
    if footprint.changed_files():
        footprint.forget_modules()
        _executed.cache_clear()


def _check_signature(tool: UserTool) -> None:
    try:
        inspect.signature(tool.function).bind(
            *range(_ARGUMENT_COUNTS[tool.mark.kind]), **tool.params
        )
    except TypeError as error:
        raise InputError(f"{tool} cannot be called with its parameters: {error}") from error


def _module(file: str) -> ModuleType:
    with regular_input(file) as opened:
        source = opened.read()
    return _executed(file, source)


@lru_cache(maxsize=64)
def _executed(file: str, source: bytes) -> ModuleType:
    """The module of a file, keyed by content so that a worker never runs an old version."""
    digest = hashlib.sha256(repr(file).encode() + source).hexdigest()
    module = ModuleType(f"viewlab_user_{digest[:16]}")
    module.__file__ = file
    sys.modules[module.__name__] = module  # dataclasses look their module up
    with _user_errors(f"{file}: loading it", file):
        exec(compile(source, file, "exec", dont_inherit=True), vars(module))
    return module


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
