"""What the table of keys can say about a key of a reference encoder."""

import re
from dataclasses import dataclass
from typing import Literal

Dialect = Literal["hm", "htm", "vtm"]
KeyKind = Literal["mapped", "fixed", "search", "reporting"]
Dialects = tuple[Dialect, ...]

ALL: Dialects = ("hm", "htm", "vtm")
HM: Dialects = ("hm",)
HTM: Dialects = ("htm",)
VTM: Dialects = ("vtm",)
HM_HTM: Dialects = ("hm", "htm")
HM_VTM: Dialects = ("hm", "vtm")

# What a key may need, besides another key that is on.
INTER = "inter pictures"
VIEWS = "several views"
DEPTH = "depth"
DEBLOCKING = "deblocking"
GENERALISED_CUBE = "the generalised cubemap"
SOURCE = "a descriptor"


@dataclass(frozen=True)
class CfgKey:
    """In `name`, `#` stands for a number and `*` for any text."""

    name: str
    dialects: Dialects
    kind: KeyKind
    about: str  # the setting that it becomes, or what viewlab does in any case
    default: str = ""  # the reference encoder's
    ours: tuple[str, ...] = ()  # the values of a fixed key that say what viewlab does
    needs: str = ""  # without this, the key has no effect

    @property
    def is_family(self) -> bool:
        return "#" in self.name or "*" in self.name

    def matches(self, name: str) -> bool:
        pattern = self.name.replace("#", r"\d{1,3}").replace("*", r"\w*")
        return re.fullmatch(pattern, name) is not None


def mapped(dialects: Dialects, keys: str, setting: str, needs: str = "") -> list[CfgKey]:
    """`keys` has words of the form Name=default, with commas for the spaces of a list."""
    words = (word.replace(",", " ").partition("=") for word in keys.split())
    return [CfgKey(name, dialects, "mapped", setting, of, needs=needs) for name, _, of in words]


def fixed(dialects: Dialects, keys: str, reason: str, needs: str = "") -> list[CfgKey]:
    """`keys` has words of the form Name=ours|ours/default. The default is else the first of ours.

    A name alone has no value that viewlab could follow.
    """
    declared = []
    for word in keys.split():
        name, _, values = word.replace(",", " ").partition("=")
        ours, _, default = values.partition("/")
        choices = tuple(filter(None, ours.split("|")))
        default = default or ours.partition("|")[0]
        declared.append(CfgKey(name, dialects, "fixed", reason, default, choices, needs))
    return declared


def passive(kind: KeyKind, dialects: Dialects, keys: str) -> list[CfgKey]:
    return [CfgKey(name, dialects, kind, "") for name in keys.split()]
