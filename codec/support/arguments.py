"""Holds the arguments of the public API to their annotations, and words a misfit as one line.

Pydantic's strict mode refuses NumPy's numbers, and its lax mode takes "no" for a truth value.
Ranges and choices are left to each function, which can say more about them.
"""

import inspect
import os
import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache, wraps
from numbers import Real
from types import NoneType, UnionType
from typing import Any, Literal, ParamSpec, TypeVar, Union, get_args, get_origin, get_type_hints

from viewlab.support.errors import InputError

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")

_WORDS: dict[object, str] = {
    NoneType: "None",
    bool: "True or False",
    int: "a whole number",
    float: "a number",
    str: "text",
    bytes: "bytes",
    os.PathLike: "a path",
    Mapping: "a dict with text keys",
    Callable: "a function",
}


class _MisfitError(Exception):
    pass


@cache
def exported(thing: object) -> object:
    """What `viewlab.NAME` is. The package's own calls go to the bare function."""
    if not inspect.isfunction(thing):
        return thing
    checked = checked_arguments(thing)
    checked.__module__ = "viewlab"  # where pickle has to find it
    return checked


def checked_arguments(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """Checks a function's arguments, and gives it plain numbers and lists for their likes."""
    signature = inspect.signature(function)

    @wraps(function)
    def checked(*args: Parameters.args, **kwargs: Parameters.kwargs) -> Result:
        call = signature.bind(*args, **kwargs)
        for name, annotation in _annotations(function).items():
            if name in call.arguments:
                call.arguments[name] = checked_value(name, call.arguments[name], annotation)
        return function(*call.args, **call.kwargs)

    return checked


def check_fields(instance: object) -> None:
    """Checks the fields of a frozen dataclass against their types, from `__post_init__`."""
    owner: Callable[..., object] = type(instance)
    for name, annotation in _annotations(owner).items():
        object.__setattr__(instance, name, checked_value(name, getattr(instance, name), annotation))


def checked_value(name: str, value: object, annotation: object) -> Any:
    try:
        return _fitted(value, annotation)
    except _MisfitError:
        shown = " ".join(reprlib.repr(value).split())
        raise InputError(f"{name}: expected {_described(annotation)}, not {shown}") from None


@cache
def _annotations(owner: Callable[..., object]) -> dict[str, object]:
    return get_type_hints(owner)


def _fitted(value: Any, annotation: object) -> object:
    if getattr(value, "shape", None) == ():  # one of NumPy's scalars
        value = value.item()
    kind, parts = _taken_apart(annotation)
    if kind is UnionType:
        for part in parts:
            with suppress(_MisfitError):
                return _fitted(value, part)
    elif kind in (int, float):
        return _number(value, kind)
    elif kind is tuple:
        if len(items := _items(value)) == len(parts):
            return tuple(map(_fitted, items, parts))
    elif kind in (Iterable, Sequence):
        # A name or a path alone is one item, and not its letters.
        items = [value] if isinstance(value, str | os.PathLike) else _items(value)
        return [_fitted(item, parts[0]) for item in items]
    elif kind is Mapping:
        if isinstance(value, Mapping):
            return {_fitted(key, parts[0]): item for key, item in value.items()}
    elif isinstance(value, kind):
        return value
    raise _MisfitError


def _number(value: object, kind: Callable[[Any], float]) -> float:
    if isinstance(value, Real) and not isinstance(value, bool):
        with suppress(OverflowError, ValueError):
            if kind is float or kind(value) == value:
                return kind(value)
    raise _MisfitError


def _items(value: object) -> list[object]:
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise _MisfitError
    return list(value)


def _taken_apart(annotation: object) -> tuple[Any, tuple[object, ...]]:
    """The class that a value must have, and the annotations within."""
    if isinstance(annotation, TypeVar):
        return _taken_apart(annotation.__bound__)
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        return type(parts[0]), ()
    return UnionType if origin is Union else origin or annotation, parts


def _described(annotation: object) -> str:
    kind, parts = _taken_apart(annotation)
    if kind is UnionType:
        *others, last = map(_described, parts)
        return f"{', '.join(others)} or {last}"
    if kind in (tuple, Iterable, Sequence):
        count = f"{len(parts)} values" if kind is tuple else "a list"
        return f"{count} (each {_described(parts[0])})"
    return _WORDS.get(kind) or f"{'an' if kind.__name__[0] in 'AEIOU' else 'a'} {kind.__name__}"
