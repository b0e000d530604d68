"""Checks user data against a pydantic model, and words the first fault as one line."""

import difflib
import reprlib
from collections.abc import Iterable, Iterator
from enum import Enum
from typing import Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from viewlab.errors import InputError
from viewlab.yaml_text import parse_yaml_value

Model = TypeVar("Model", bound=BaseModel)

_MAX_LISTED_CHOICES = 12
_BOUND_WORDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}
_RANGE_ERRORS = {"greater_than", "greater_than_equal", "less_than", "less_than_equal"}
# Keyed by the first word of pydantic's error type.
_EXPECTED_KINDS = {
    "bool": "true or false",
    "int": "a whole number",
    "float": "a number",
    "string": "text",
    "list": "a list",
    "tuple": "a list",
    "dict": "a group of keys and values",
    "model": "a group of keys and values",
}
_KIND_ERROR_ENDINGS = ("_type", "_parsing", "_from_float")


def validate(model_type: type[Model], data: object, origin: str) -> Model:
    """Build the model, or raise an InputError that starts with `origin`."""
    try:
        return model_type.model_validate(data)
    except ValidationError as error:
        # A misspelt key also shows as a missing one, and the misspelling is the cause.
        fault = min(error.errors(), key=lambda details: details["type"] != "extra_forbidden")
        raise InputError(f"{origin}: {_describe(model_type, fault)}") from error


def as_list(value: object) -> object:
    """On the command line, a list is easier to type without its brackets."""
    if isinstance(value, str) and "," in value:
        return parse_yaml_value(f"[{value}]")
    return value if isinstance(value, list | tuple) else [value]


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` most likely is a misspelling of."""
    by_folded = {choice.casefold(): choice for choice in choices}
    matches = difflib.get_close_matches(word.casefold(), by_folded, n=1)
    return by_folded[matches[0]] if matches else None


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest choice, or else all of them."""
    names = list(choices)
    if match := nearest(word, names):
        return f"did you mean {match!r}?"
    more = ", ..." if len(names) > _MAX_LISTED_CHOICES else ""
    return f"choose from {', '.join(names[:_MAX_LISTED_CHOICES])}{more}"


def _describe(model_type: type[BaseModel], fault: ErrorDetails) -> str:
    kind = fault["type"]
    key, field, siblings = _locate(model_type, fault)
    if kind == "extra_forbidden":
        return f"unknown key {key!r}; {suggestion(str(fault['loc'][-1]), siblings)}"
    if kind == "missing":
        return f"the key {key!r} is missing"
    prefix = f"{key}: " if key else ""
    if kind in ("value_error", "assertion_error"):
        return f"{prefix}{fault['ctx']['error']}"
    value = "an empty value" if fault["input"] is None else reprlib.repr(fault["input"])
    if kind in _RANGE_ERRORS:
        return f"{prefix}{value} is out of range; it must be {_allowed_range(field, fault)}"
    if kind in ("literal_error", "enum") and field and (choices := _choices(field.annotation)):
        return f"{prefix}{value} is not a valid choice; {suggestion(str(fault['input']), choices)}"
    expected = _EXPECTED_KINDS.get(kind.partition("_")[0])
    if expected and kind.endswith(_KIND_ERROR_ENDINGS):
        return f"{prefix}expected {expected}, not {value}"
    return f"{prefix}{value} is not valid: {fault['msg'][0].lower()}{fault['msg'][1:]}"


def _locate(
    model_type: type[BaseModel], fault: ErrorDetails
) -> tuple[str, FieldInfo | None, list[str]]:
    """The fault's dotted key, the field that it belongs to, and the keys allowed beside it."""
    key = ""
    field = None
    fields = _fields_within(model_type)
    siblings: list[str] = []
    data_is_mapping = False
    for part in fault["loc"]:
        if isinstance(part, int):
            key += f"[{part}]"
        elif data_is_mapping:
            key += f".{part}"
            data_is_mapping = False
        elif part in fields:
            key += f".{part}"
            siblings, field = list(fields), fields[part]
            fields = _fields_within(field.annotation)
            data_is_mapping = any(get_origin(inner) is dict for inner in _walk(field.annotation))
        elif fault["type"] == "extra_forbidden" and part == fault["loc"][-1]:
            key += f".{part}"
            siblings = list(fields)
        # Any other part is pydantic's label for one branch of a union, which users never wrote.
    return key.removeprefix("."), field, siblings


def _walk(annotation: object) -> Iterator[object]:
    yield annotation
    for argument in get_args(annotation):
        yield from _walk(argument)


def _fields_within(annotation: object) -> dict[str, FieldInfo]:
    return {
        field.alias or name: field
        for inner in _walk(annotation)
        if isinstance(inner, type) and not get_args(inner) and issubclass(inner, BaseModel)
        for name, field in inner.model_fields.items()
    }


def _choices(annotation: object) -> list[str]:
    choices: list[object] = []
    for inner in _walk(annotation):
        if get_origin(inner) is Literal:
            choices += get_args(inner)
        elif isinstance(inner, type) and issubclass(inner, Enum):
            choices += [member.value for member in inner]
    return [str(choice) for choice in choices]


def _allowed_range(field: FieldInfo | None, fault: ErrorDetails) -> str:
    """Pydantic reports only the bound that was crossed; the field also knows the other."""
    constraints: list[object] = []
    if field:
        constraints += field.metadata
        for inner in _walk(field.annotation):
            constraints += inner.metadata if isinstance(inner, FieldInfo) else [inner]
    bounds = fault["ctx"] | {
        name: getattr(constraint, name)
        for name in _BOUND_WORDS
        for constraint in constraints
        if getattr(constraint, name, None) is not None
    }
    if bounds.keys() == {"ge", "le"}:
        return f"from {bounds['ge']} to {bounds['le']}"
    return " and ".join(
        f"{words} {bounds[name]}" for name, words in _BOUND_WORDS.items() if name in bounds
    )
