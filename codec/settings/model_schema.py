"""The JSON Schema of a pydantic model, with the shorthands that our validators read."""

import ast
import sys
from inspect import cleandoc, getsource, isfunction
from itertools import pairwise
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema
from pydantic_core import core_schema

from viewlab.settings.python import as_choice, split_at_commas
from viewlab.settings.rate_points import rates_or_mapping
from viewlab.support.validation import as_list
from viewlab.video.hints import parse_fps, parse_size
from viewlab.video.scenes.settings import SceneSettings

Schema = dict[str, Any]


def model_schema(model: type[BaseModel]) -> Schema:
    """A model's schema, without references so that a part can be changed or reused."""
    schema = model.model_json_schema(schema_generator=_Generator)
    definitions = schema.pop("$defs", {})

    def inlined(node: Any) -> Any:
        if isinstance(node, list):
            return [inlined(item) for item in node]
        if not isinstance(node, dict):
            return node
        own = {key: inlined(value) for key, value in node.items() if key != "$ref"}
        if "$ref" in node:
            return inlined(definitions[node["$ref"].rpartition("/")[2]]) | own
        return own

    result: Schema = inlined(schema)
    return result


def key_help(model: type[BaseModel]) -> dict[str, str]:
    """The docstring of each key. pydantic would parse the source for it at every start-up."""
    texts = {}
    for owner in reversed(model.__mro__[: model.__mro__.index(BaseModel)]):
        module = ast.parse(getsource(sys.modules[owner.__module__]))
        classes = {node.name: node.body for node in module.body if isinstance(node, ast.ClassDef)}
        for statements in pairwise(classes.get(owner.__name__, [])):
            match statements:
                case ast.AnnAssign(ast.Name(key)), ast.Expr(ast.Constant(str(text))):
                    texts[model.model_fields[key].alias or key] = cleandoc(text)
    return texts


def or_null(schema: Schema) -> Schema:
    return {"anyOf": [schema, {"type": "null"}]}


def one_or_many(array: Schema) -> Schema:
    """What `as_list` reads: a list, one item, or items with commas between them."""
    return {"anyOf": [array, array["items"], {"type": "string", "pattern": ","}]}


_POSITIVE = {"type": "number", "exclusiveMinimum": 0}
_RATES = one_or_many({"type": "array", "items": _POSITIVE, "minItems": 1})
_PARSED: dict[object, list[Schema]] = {
    parse_size: [
        {"type": "string", "pattern": "^ *[0-9]+ *[xX\u00d7] *[0-9]+ *$"},
        {"type": "array", "items": {"type": "integer"}, "minItems": 2, "maxItems": 2},
    ],
    parse_fps: [_POSITIVE, {"type": "string", "pattern": "^[0-9]+([./:][0-9]*)?$"}],
    rates_or_mapping: [_RATES, {"type": "object", "additionalProperties": _RATES}],
}


class _Generator(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: object) -> bool:
        return False

    def function_plain_schema(self, schema: core_schema.PlainValidatorFunctionSchema) -> Schema:
        forms = _PARSED.get(schema["function"]["function"])
        return {"anyOf": forms} if forms else {}

    def function_before_schema(self, schema: core_schema.BeforeValidatorFunctionSchema) -> Schema:
        inner = super().function_before_schema(schema)
        function = schema["function"]["function"]
        if function in (as_list, split_at_commas):
            return one_or_many(inner)
        if function is as_choice:  # pydantic's own json_schema_input_type fails in some releases
            choice, *null = inner.get("anyOf", [inner])
            return {"anyOf": [choice, {"type": "string"}, *null]}
        if inner == {"type": "string"} and isfunction(function):  # it turns the value into text
            return {"type": ["string", "number", "boolean"]}
        return inner

    def model_schema(self, schema: core_schema.ModelSchema) -> Schema:
        own = super().model_schema(schema)
        for key, text in key_help(schema["cls"]).items():
            own["properties"][key]["description"] = text
        if schema["cls"] is SceneSettings:
            return {"anyOf": [own, own["properties"]["name"]]}
        return own
