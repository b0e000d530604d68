"""JSON Schemas of the YAML files that users write."""

from viewlab.lab.experiment.expansion import SWITCHES
from viewlab.lab.experiment.file_keys import ExperimentFile
from viewlab.settings.conditions import ConditionFile
from viewlab.settings.model_schema import Schema, model_schema, one_or_many, or_null
from viewlab.settings.overlay_schema import condition_schema, overlay_schema, sweep_schema
from viewlab.support.errors import InputError
from viewlab.support.validation import suggestion
from viewlab.video.descriptor import Descriptor

_DIALECT = "http://json-schema.org/draft-07/schema#"  # the one that editors know best


def json_schema(kind: str = "experiment") -> Schema:
    """The schema of an `experiment`, `condition` or `sequence` file.

    It has the keys, types and ranges. Rules that span several keys are checked on loading only.
    """
    builders = {"experiment": _experiment, "condition": _condition, "sequence": _sequence}
    if kind not in builders:
        raise InputError(f"there is no schema {kind!r}; {suggestion(kind, builders)}")
    return {"$schema": _DIALECT, **builders[kind](), "title": f"viewlab {kind}"}


def _experiment() -> Schema:
    variant = overlay_schema(omit=("qp", "kbps"))
    return _with_values(
        model_schema(ExperimentFile),
        condition=condition_schema(),
        settings=or_null(overlay_schema(omit=("qp", "kbps", "condition"))),
        variants={"type": "object", "minProperties": 1, "additionalProperties": or_null(variant)},
        ablation=one_or_many({"type": "array", "items": {"enum": SWITCHES}}),
        sweep=or_null(sweep_schema(variant)),
    )


def _condition() -> Schema:
    return _with_values(
        model_schema(ConditionFile),
        extends=or_null(condition_schema()),
        settings=overlay_schema(omit=("condition",)),
    )


def _sequence() -> Schema:
    return model_schema(Descriptor)


def _with_values(schema: Schema, **values: Schema) -> Schema:
    """Spell out the keys that the model leaves open, since later steps check them."""
    keys = schema["properties"]
    for key, value in values.items():
        keys[key] = {"description": keys[key]["description"], **value}
    return schema
