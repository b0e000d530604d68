"""The base of every branch of the settings tree."""

import json

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    # A key's docstring is its help, in the JSON Schema and on the settings page.
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class OpenSection(Section):
    """A branch that holds a mapping of the user's own keys, and can still be hashed."""

    def __hash__(self) -> int:
        return hash(json.dumps(self.model_dump(mode="json"), sort_keys=True))
