"""The settings that name code: who may give them, and which files they mean."""

import os
import re
import shutil
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from viewlab.settings.overlays import Overlay
from viewlab.settings.plugins.onnx_model import is_model
from viewlab.settings.plugins.param_files import files_in, is_file, texts_in
from viewlab.settings.plugins.split_model import is_shipped_model
from viewlab.settings.python import TOOL_KINDS, split_at_commas
from viewlab.settings.schema import Settings
from viewlab.support.errors import InputError

_PYTHON_FILES = "python.files"
_CODE_KEYS = (_PYTHON_FILES, "encoder.command", "encoder.decode")
_FILE_LISTS = (_PYTHON_FILES, "encoder.files")


def refuse_code(overlay: Overlay) -> None:
    """Raise InputError if the overlay names anything to run or load."""
    leaves = overlay.leaves()
    for key in _CODE_KEYS:
        if leaves.get(key):
            raise InputError(
                f"{overlay.origin}: {key} names code to run; "
                "if you trust this file, give --allow-code (allow_code=True in Python)"
            )


def with_absolute_paths(overlay: Overlay) -> Overlay:
    """The overlay with its paths resolved from its file, since workers run in other folders."""
    folder = (overlay.file.parent if overlay.file else Path()).absolute()
    leaves = overlay.leaves()
    for key in _FILE_LISTS:
        if key in leaves:
            leaves[key] = split_at_commas(leaves[key])
    for key in dict.fromkeys(_CODE_KEYS + _FILE_LISTS):
        if isinstance(items := leaves.get(key), list | tuple):
            leaves[key] = [
                _absolute(item, folder, key, position) if isinstance(item, str) else item
                for position, item in enumerate(items)
            ]
    for key, value in leaves.items():
        if isinstance(value, str) and _names_a_model(key, value):
            leaves[key] = _absolute(value, folder, _PYTHON_FILES, 0)
    return replace(overlay, values=leaves)


def _names_a_model(key: str, value: str) -> bool:
    if key == "search.split_model":
        return not is_shipped_model(value)
    return key.removesuffix(".name") in (f"python.{kind}" for kind in TOOL_KINDS) and is_model(
        value
    )


def loop_filter_files(settings: Settings) -> list[str]:
    """The files in which a decoder finds the loop filter, and those that its params name."""
    if (choice := settings.python.loop_filter) is None:
        return []
    if is_model(choice.name):
        return [choice.name]
    files = settings.python.files
    return [*files, *(str(path) for file in files for path in files_in(choice.params, file))]


def code_files(settings: Settings) -> list[Path]:
    """The programs, Python files and other named files whose content can change a result."""
    python, names = settings.python, list(settings.python.files)
    for tool in filter(None, (*(getattr(python, kind) for kind in TOOL_KINDS), *settings.metrics)):
        names += [tool.name] if is_model(tool.name) else texts_in(tool.params)
    if (model := settings.search.split_model) and not is_shipped_model(model):
        names.append(model)
    return list(dict.fromkeys([*_existing(names), *program_files(settings)]))


def program_files(settings: Settings) -> list[Path]:
    """The outside programs, the files in their arguments, and those of `encoder.files`."""
    encoder = settings.encoder
    names = list(encoder.files)
    for arguments in filter(None, (encoder.command, encoder.decode)):
        names.append(shutil.which(arguments[0]) or arguments[0])
        for argument in arguments[1:]:
            names += filter(os.path.isabs, (argument, argument.partition("=")[2]))
            # A wrapper such as `nice` is followed by the name of the program that it runs.
            names += filter(None, [shutil.which(argument) if _is_bare_name(argument) else None])
    return _existing(names)


def _is_bare_name(argument: str) -> bool:
    return bool(re.fullmatch(r"\w[\w.+-]{0,99}", argument))


def _existing(names: Iterable[str]) -> list[Path]:
    return [Path(name) for name in dict.fromkeys(names) if is_file(Path(name))]


def _absolute(item: str, folder: Path, key: str, position: int) -> str:
    is_program_path = position == 0 and os.sep in item
    if key in _FILE_LISTS or is_program_path:
        return str(folder / os.path.expanduser(item))  # noqa: PTH111, which raises for no such user
    if is_file(folder / item):
        return str(folder / item)
    option, _, value = item.partition("=")
    return f"{option}={folder / value}" if is_file(folder / value) else item
