"""Respells user data as a model wants it: keys and choices in any letter case, `"8"` or `1e3`."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from viewlab.support.model_types import choices_within, fields_within, mappings_within, types_within
from viewlab.support.yaml_text import parse_number


@dataclass(frozen=True)
class _Shape:
    """The keys and choices that a model takes, listed by their lower case."""

    fields: dict[str, tuple[str, FieldInfo]]
    choices: dict[str, object]
    scalars: frozenset[type]
    mappings: int


def respelled(model_type: type[BaseModel], data: object) -> object:
    """The data as the model spells it. Raises ValueError for what the model would misread."""
    return _respelled(data, _model_shape(model_type), "")


@cache
def _model_shape(model_type: type[BaseModel]) -> _Shape:
    return _shape(model_type)


@cache
def _field_shape(field: FieldInfo) -> _Shape:
    return _shape(field.annotation)


def _shape(annotation: object) -> _Shape:
    choices = choices_within(annotation)
    types = list(types_within(annotation)) + [int for choice in choices if isinstance(choice, int)]
    return _Shape(
        fields={key.lower(): (key, field) for key, field in fields_within(annotation).items()},
        choices={choice.lower(): choice for choice in choices if isinstance(choice, str)},
        scalars=frozenset(kind for kind in (bool, int, float, str) if kind in types),
        mappings=mappings_within(annotation),
    )


def _respelled(value: object, shape: _Shape, key: str) -> object:
    if hasattr(value, "tolist"):  # a number or an array of NumPy's
        value = value.tolist()
    if not (shape.fields or shape.choices or shape.scalars):
        return value
    if isinstance(value, list | tuple):
        return [_respelled(item, shape, f"{key}[{index}]") for index, item in enumerate(value)]
    if isinstance(value, Mapping) and shape.mappings:
        inner = replace(shape, mappings=shape.mappings - 1)
        return {name: _respelled(item, inner, f"{key}.{name}") for name, item in value.items()}
    if isinstance(value, Mapping):
        return _with_known_keys(value, shape, key) if shape.fields else value
    if isinstance(value, str) and value.lower() in shape.choices:
        return shape.choices[value.lower()]
    if shape.scalars and shape.scalars <= {int, float}:
        try:
            return _number(value, is_whole=float not in shape.scalars)
        except ValueError as error:
            raise ValueError(f"{key}: {error}") from error
    return value


def _with_known_keys(values: Mapping[object, object], shape: _Shape, key: str) -> dict[str, object]:
    result: dict[str, object] = {}
    for written, value in values.items():
        name, field = shape.fields.get(str(written).lower(), (str(written).lower(), None))
        own_key = f"{key}.{name}" if key else name
        if name in result:
            raise ValueError(f"the key {own_key!r} appears twice")
        result[name] = _respelled(value, _field_shape(field), own_key) if field else value
    return result


def _number(value: object, *, is_whole: bool) -> object:
    if isinstance(value, bool):  # pydantic would take `qp: on` for 1
        raise ValueError(f"expected a number, not {str(value).lower()}")
    if isinstance(value, str) and (number := parse_number(value.strip())) is not None:
        value = number
    if is_whole and isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return int(value)
    return value
