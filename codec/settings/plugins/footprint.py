"""Records the modules, data files and packages that the user's Python code draws on.

No setting names them, yet they decide a job's result. The record covers all such code that this
process has run, since Python loads a module only once.
"""

import ast
import os
import site
import sys
import sysconfig
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from importlib import import_module, invalidate_caches, metadata
from importlib.util import resolve_name
from itertools import islice
from pathlib import Path
from types import FrameType
from typing import Any

import viewlab
from viewlab.support.file_state import MISSING, FileState, current_digest, state_of

MODULE_PREFIX = "viewlab_user_"  # of the modules that the files of tools become

_PACKAGE = "package "
_UNKNOWN = "unknown"
_CLOCK_TICK_NS = 20_000_000  # by which a file's times may lag
_OWN_PACKAGES = ("viewlab", "viewlab.kernels", "viewlab.configs", "viewlab.sequences")
_NO_DATA = ("/proc", "/sys", "/dev", "/etc")

_is_user_code = ContextVar("is_user_code", default=False)
_read: ContextVar[set[Path] | None] = ContextVar("read", default=None)
_files: dict[Path, tuple[FileState, str]] = {}  # each as it was when first read
_versions: dict[str, str] = {}  # a package cannot be loaded again, so these stay


@contextmanager
def watching() -> Iterator[None]:
    """Record what the user's code opens within the block."""
    _install_hook()
    known, start = len(_files), time.time_ns() - _CLOCK_TICK_NS
    token = _is_user_code.set(True)
    try:
        yield
    finally:
        _is_user_code.reset(token)
        # A file that came and went within the block was the code's own temporary one.
        for path, (state, _) in list(islice(_files.items(), known, None)):
            if state and state[-1] >= start and not state_of(path):
                del _files[path]


@contextmanager
def files_read() -> Iterator[set[Path]]:
    """Gives the user's files that are opened while `watching` within the block, once it ends."""
    paths: set[Path] = set()
    token = _read.set(paths)
    try:
        yield paths
    finally:
        _read.reset(token)
    paths &= {path for path in paths if path in _files and state_of(path)}


@contextmanager
def modules_hidden() -> Iterator[None]:
    """Makes the block import the user's modules anew, as a process would that has just started."""
    hidden = {
        name: module
        for name, module in list(sys.modules.items())
        if (path := _location(name, module)) and path.suffix == ".py" and _is_users(path)
        if not name.startswith(MODULE_PREFIX)
    }
    for name in hidden:
        del sys.modules[name]
    try:
        yield
    finally:
        sys.modules.update(hidden)


def footprint() -> dict[str, str]:
    """The digest of each file by its path, and the version of each package."""
    return {str(path): digest for path, (_, digest) in _files.items()} | _versions


def changed_files() -> list[str]:
    """The files of the footprint that have been written to since they were read."""
    return [
        str(path)
        for path, (state, digest) in _files.items()
        if state_of(path) != state or current_digest(path) != digest
    ]


def current_value(name: str) -> str:
    """What a footprint that was taken now would have under this name."""
    if not name.startswith(_PACKAGE):
        return current_digest(Path(name))
    try:
        return metadata.version(name.removeprefix(_PACKAGE))
    except metadata.PackageNotFoundError:
        return MISSING


def record_loaded_imports(file: Path, package: str | None = None) -> None:
    """Records the imports in a file's source, since those already loaded open no file."""
    for name in _imported_names(file, package):
        module = sys.modules.get(name)
        if not (location := getattr(module, "__file__", None)):
            continue
        is_new = (path := Path(location).absolute()) not in _files
        _record(path)
        if is_new and path in _files:
            state, _ = _files[path]
            if state and state[-1] / 1e9 > viewlab._IMPORT_TIME:
                _files[path] = state, _UNKNOWN  # it may have been loaded before that change
            record_loaded_imports(path, getattr(module, "__package__", None))


def forget_modules() -> None:
    """Forgets the user's modules, so that they are loaded and recorded afresh."""
    for name, module in list(sys.modules.items()):
        if _location(name, module) in _files:
            del sys.modules[name]
    _files.clear()
    invalidate_caches()


def _location(name: str, module: object) -> Path | None:
    location = vars(module).get("__file__") if hasattr(module, "__dict__") else None
    return Path(location).absolute() if isinstance(location, str) and name != "__main__" else None


@cache
def _install_hook() -> None:
    _folders()
    sys.addaudithook(_on_event)


def _on_event(event: str, arguments: tuple[Any, ...]) -> None:
    if not _is_user_code.get():
        return
    match event, arguments:
        case "open", (name, _, int(flags)) if not flags & (os.O_WRONLY | os.O_RDWR):
            pass
        case ("import", (_, name, *_)) | ("ctypes.dlopen", (name,)):
            pass
        case _:
            return
    if not isinstance(name, str | bytes | os.PathLike):
        return
    path = Path(os.fsdecode(name)).absolute()
    if path.parent.name == "__pycache__" and _is_users(path):
        # Python then reads the source. It would trust bytecode after an edit within one second.
        raise OSError("bytecode is passed over")
    if (paths := _read.get()) is not None and not _is_in_a_packages_import():
        paths.add(path)
    token = _is_user_code.set(False)
    try:
        _record(path)
    finally:
        _is_user_code.reset(token)


def _is_in_a_packages_import() -> bool:
    """What a package reads as it starts, such as a font cache, depends on who imported it first."""
    frame: FrameType | None = sys._getframe(2)  # the one that opens the file
    while frame and frame.f_globals.get("__package__") != __package__:
        if frame.f_code.co_name == "<module>":
            return not _is_users(Path(frame.f_code.co_filename).absolute())
        frame = frame.f_back
    return False


def _record(path: Path) -> None:
    if path in _files:
        return
    if _is_users(path):
        if os.path.isfile(path) or not os.path.exists(path):  # noqa: PTH110, PTH113
            _files[path] = state_of(path), current_digest(path)
    elif root := next(filter(path.is_relative_to, _folders()[0]), None):
        top = "".join(path.relative_to(root).parts[:1]).partition(".")[0]
        for name in _distributions().get(top, ()) if top != "viewlab" else ():
            if _PACKAGE + name not in _versions:
                _versions[_PACKAGE + name] = current_value(_PACKAGE + name)


def _is_users(path: Path) -> bool:
    installed, others = _folders()
    return not any(map(path.is_relative_to, (*installed, *others)))


@cache
def _folders() -> tuple[list[Path], list[Path]]:
    """Where packages are installed, and what belongs to Python, viewlab and the system."""
    installed = [*site.getsitepackages(), site.getusersitepackages()]
    # On clusters, installed packages often come through PYTHONPATH.
    installed += [folder for folder in sys.path if folder and any(Path(folder).glob("*.dist-info"))]
    own = [folder for name in _OWN_PACKAGES for folder in import_module(name).__path__]
    others = [sysconfig.get_path("stdlib"), *own, *_NO_DATA]
    return list(map(Path, installed)), list(map(Path, others))


@cache
def _distributions() -> dict[str, list[str]]:
    return dict(metadata.packages_distributions())


def _imported_names(file: Path, package: str | None) -> Iterable[str]:
    names = []
    with suppress(OSError, SyntaxError, ValueError):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                names += [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                with suppress(ImportError):
                    base = resolve_name("." * node.level + (node.module or ""), package)
                    names += [f"{base}.{alias.name}" for alias in node.names]
    # Importing a.b.c also runs a and a.b.
    return {name.rsplit(".", cut)[0] for name in names for cut in range(name.count(".") + 1)}
