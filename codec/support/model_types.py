"""What a field of a pydantic model may hold, at any depth of its annotation."""

from collections.abc import Iterator
from typing import Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo


def types_within(annotation: object) -> Iterator[object]:
    """The types in an annotation, but not within models, nor those of a mapping's keys."""
    yield annotation
    for argument in get_args(annotation)[1 if get_origin(annotation) is dict else 0 :]:
        yield from types_within(argument)


def fields_within(annotation: object) -> dict[str, FieldInfo]:
    return {
        field.alias or name: field
        for inner in types_within(annotation)
        if isinstance(inner, type) and not get_args(inner) and issubclass(inner, BaseModel)
        for name, field in inner.model_fields.items()
    }


def choices_within(annotation: object) -> list[object]:
    literals = (inner for inner in types_within(annotation) if get_origin(inner) is Literal)
    return [choice for literal in literals for choice in get_args(literal)]


def mappings_within(annotation: object) -> int:
    """How many levels of keys the user chooses."""
    return sum(get_origin(inner) is dict for inner in types_within(annotation))
