"""What every branch of the settings tree is built from."""

from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def _refuse_switch(value: object) -> object:
    """Python takes True for 1, which would turn `qp: on` into a very good picture."""
    if isinstance(value, bool):
        raise ValueError(f"expected a whole number, not {str(value).lower()}")
    return value


Integer = Annotated[int, BeforeValidator(_refuse_switch)]
