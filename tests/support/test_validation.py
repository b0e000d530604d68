from typing import Annotated, Literal

import pytest
from pydantic import BaseModel, ConfigDict, Field, field_validator

from viewlab.support.errors import InputError
from viewlab.support.validation import validate


class Tools(BaseModel):
    model_config = ConfigDict(extra="forbid")

    deblocking: bool = True
    disparity: Literal["zero", "global"] = "zero"


class Example(BaseModel):
    model_config = ConfigDict(extra="forbid")

    qp: int = Field(ge=0, le=51)
    rates: list[Annotated[float, Field(gt=0, le=9)]] = []
    period: int | Literal["second"] = 1
    tools: Tools = Tools()
    variants: dict[str, Tools] = {}
    width: int = 2

    @field_validator("width")
    @classmethod
    def _even(cls, width):
        if width % 2:
            raise ValueError(f"{width} is odd")
        return width


def test_valid_data_becomes_the_model():
    assert validate(Example, {"qp": 22}, "a.yaml") == Example(qp=22)


def test_letter_case_counts_only_in_the_users_own_names():
    data = {"QP": "22", "Period": "SECOND", "variants": {"B": {"Disparity": "Global"}}}
    expected = Example(qp=22, period="second", variants={"B": Tools(disparity="global")})
    assert validate(Example, data, "a.yaml") == expected


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"qp": 52}, "qp: 52 is out of range; it must be from 0 to 51"),
        ({"qp": 1.5}, "qp: expected a whole number, not 1.5"),
        ({"QP": 30}, "the key 'qp' appears twice"),
        ({"rates": [1, True]}, "rates[1]: expected a number, not true"),
        ({"qp": None}, "qp: expected a whole number, not an empty value"),
        ({"rates": [1, 0]}, "rates[1]: 0 is out of range; it must be above 0 and at most 9"),
        ({"period": "x"}, "period: expected a whole number, not 'x'"),
        ({"tools": {"deblock": 1}}, "unknown key 'tools.deblock'; did you mean 'deblocking'?"),
        ({"tools": {"x": 1}}, "unknown key 'tools.x'; choose from deblocking, disparity"),
        ({"tools": 3}, "tools: expected a group of keys and values, not 3"),
        (
            {"variants": {"b": {"disparity": "globl"}}},
            "variants.b.disparity: 'globl' is not a valid choice; did you mean 'global'?",
        ),
        ({"width": 3}, "width: 3 is odd"),
    ],
)
def test_a_fault_names_the_origin_key_value_and_remedy(data, message):
    with pytest.raises(InputError) as caught:
        validate(Example, {"qp": 22} | data, "a.yaml")
    assert str(caught.value) == f"a.yaml: {message}"


def test_a_misspelling_is_reported_before_the_key_that_it_leaves_missing():
    with pytest.raises(InputError, match="unknown key 'qps'; did you mean 'qp'"):
        validate(Example, {"qps": 22}, "a.yaml")
    with pytest.raises(InputError, match="the key 'qp' is missing"):
        validate(Example, {}, "a.yaml")
