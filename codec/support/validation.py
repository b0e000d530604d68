"""Checks user data against a pydantic model, and words the first fault as one line."""

import difflib
import reprlib
from collections.abc import Iterable, Mapping
from typing import Annotated, TypeVar

from pydantic import BaseModel, BeforeValidator, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from viewlab.support.errors import InputError, first_few
from viewlab.support.model_types import choices_within, fields_within, mappings_within, types_within
from viewlab.support.spelling import respelled
from viewlab.support.yaml_text import parse_yaml_value

Choice = TypeVar("Choice")
Model = TypeVar("Model", bound=BaseModel)
# Keys that a later step checks. A heading with nothing beneath it is an empty group.
Group = Annotated[dict[str, object], BeforeValidator(lambda value: {} if value is None else value)]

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
        return model_type.model_validate(respelled(model_type, data))
    except ValidationError as error:
        # A misspelt key also shows as a missing one, and the misspelling is the cause.
        fault = min(error.errors(), key=lambda details: details["type"] != "extra_forbidden")
        raise InputError(f"{origin}: {_describe(model_type, fault)}") from error
    except ValueError as error:
        raise InputError(f"{origin}: {error}") from error


def as_list(value: object) -> object:
    """A list from one value or from text with commas, which is easier to type."""
    if isinstance(value, str) and "," in value:
        try:
            return parse_yaml_value(f"[{value}]")
        except InputError as error:
            raise ValueError(str(error)) from error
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
    return f"choose from {first_few(names, _MAX_LISTED_CHOICES)}"


def named(choices: Mapping[str, Choice], name: str, noun: str) -> Choice:
    """Look up a name that the user gave."""
    if name not in choices:
        hint = suggestion(name, choices) if choices else "there is none"
        raise InputError(f"unknown {noun} {name!r}; {hint}")
    return choices[name]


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
    if kind == "too_long":
        return f"{prefix}has more than the limit of {fault['ctx']['max_length']} entries"
    if kind == "literal_error" and field:
        choices = map(str, choices_within(field.annotation))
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
    fields = fields_within(model_type)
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
            fields = fields_within(field.annotation)
            data_is_mapping = mappings_within(field.annotation) > 0
        elif fault["type"] == "extra_forbidden" and part == fault["loc"][-1]:
            key += f".{part}"
            siblings = list(fields)
        # Any other part is pydantic's label for one branch of a union, which users never wrote.
    return key.removeprefix("."), field, siblings


def _allowed_range(field: FieldInfo | None, fault: ErrorDetails) -> str:
    """A field's whole range, of which pydantic reports only the bound that was crossed."""
    constraints: list[object] = []
    if field:
        constraints += field.metadata
        for inner in types_within(field.annotation):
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
