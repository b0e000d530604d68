"""What the declaration of a tool can say. The build reads this file, so it imports no library."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Literal, NamedTuple


class Role(NamedTuple):
    """What a tool is to one codec, and whether it is on there by default."""

    kind: Literal["standard", "encoder-only", "research"]
    default: bool | str
    is_fixed: bool = False  # the standard has no flag that switches it off


STANDARD = Role("standard", default=True)
OPTIONAL = Role("standard", default=False)
ALWAYS_ON = Role("standard", default=True, is_fixed=True)
ENCODER_ONLY = Role("encoder-only", default=False)
RESEARCH = Role("research", default=False)


class Need(NamedTuple):
    """While its tool has the value `when`, the setting `key` must have `value`."""

    key: str
    value: bool | str = True
    when: bool | str = True

    def __str__(self) -> str:
        return setting_label(self.key, self.value)


class CuFlag(NamedTuple):
    """A flag after a CU's prediction syntax, present where the kernel `may_flag_NAME` says so.

    `init_values` has one CABAC initValue for each of its contexts. The context is chosen by how
    many of the CUs to the left and above have the flag set. Unless the tool `has_own_search`, the
    encoder codes each CU's best mode again with the flag set.
    """

    init_values: tuple[int, ...] = (154,)
    has_own_search: bool = False


class IntraMode(NamedTuple):
    """A further intra mode, which the kernel `predict_NAME` computes. A flag signals it."""

    init_value: int = 154


@dataclass(frozen=True)
class Tool:
    """A tool, with its role in each of its `codecs`. `kind` and `default` are the first's."""

    name: str
    codecs: Mapping[str, Role]
    help: str
    _: KW_ONLY
    choices: tuple[str, ...] = ()  # its values, if it is not simply on or off
    needs: tuple[Need, ...] = ()
    layers: Literal["all", "texture", "dependent texture", "depth"] = "all"  # those it acts on
    block_level: bool = True  # blocks choose it one by one, so its usage is counted
    signalled: bool = True  # the stream tells the decoder whether it is on
    # The group and place of its flag in the stream, which never change. Other tools go by name.
    stream_flag: tuple[Literal["view", "motion"], int] | None = None
    uses_disparity: bool = False  # it reads or changes the vector that `tools.disparity` derives
    reads_depth_when: bool | str | None = None  # the value with which it needs depth and cameras

    # What the build generates for the kernels. Data is given as the fields of a Cython struct.
    cu_flag: CuFlag | None = None
    intra_mode: IntraMode | None = None
    cabac_contexts: Mapping[str, tuple[int, ...]] = field(default_factory=dict)  # initValues
    cu_data: tuple[str, ...] = ()  # `cu.tools.NAME`, zero in a new CU
    block_data: tuple[str, ...] = ()  # `cu.marks.NAME`, which neighbours see as `block.marks.NAME`
    slice_data: tuple[str, ...] = ()  # `context.tools.NAME`, zero in a new slice
    history_data: tuple[str, ...] = ()  # `history.NAME`, which each CU hands on to the next

    @property
    def kind(self) -> str:
        return next(iter(self.codecs.values())).kind

    @property
    def default(self) -> bool | str:
        return next(iter(self.codecs.values())).default

    @property
    def description(self) -> str:
        """The help, followed by what the tool needs."""
        needs = (
            f"Needs `{need}`." if need.when is True else f"`{need.when}` needs `{need}`."
            for need in self.needs
        )
        return " ".join([self.help, *needs])

    def under(self, codec: str) -> "Tool":
        """The tool with the kind and the default that it has in this codec."""
        return replace(self, codecs={codec: self.codecs[codec]})


def setting_label(key: str, value: bool | str) -> str:
    return key if value is True else f"{key}={value or 'false'}"
