"""The names of the projections, apart from their geometry so that commands start quickly."""

import re
from typing import Literal, NamedTuple, cast, get_args

ProjectionName = Literal["erp", "perp", "eap", "cmp", "eac", "gcmp"]

CUBEMAPS = ("cmp", "eac", "gcmp")
# The projections that have guard bands, with the width that JVET gives them and the widest.
_GUARD_BANDS = {"perp": (8, 254), "gcmp": (8, 16)}


class NamedProjection(NamedTuple):
    """What a file or a stream says of its pictures. `padding` is a guard band's luma samples."""

    name: ProjectionName
    padding: int

    @classmethod
    def usual(cls, name: ProjectionName) -> "NamedProjection":
        return cls(name, _GUARD_BANDS.get(name, (0, 0))[0])

    @classmethod
    def parse(cls, text: str) -> "NamedProjection | None":
        """Reads what `str` gives, or returns None."""
        match = re.fullmatch(r"([a-z]+)(?::(\d{1,3}))?", text)
        if not match or match[1] not in get_args(ProjectionName):
            return None
        usual = cls.usual(cast(ProjectionName, match[1]))
        named = usual._replace(padding=int(match[2] or usual.padding))
        return named if named.is_possible else None

    @property
    def is_possible(self) -> bool:
        return self.padding % 2 == 0 and self.padding <= _GUARD_BANDS.get(self.name, (0, 0))[1]

    def __str__(self) -> str:
        return self.name if self == self.usual(self.name) else f"{self.name}:{self.padding}"
