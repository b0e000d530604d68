"""The tool registry. A tool is declared once, as a field of `Tools`; all else reads `TOOLS`."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field
from pydantic.fields import FieldInfo

from viewlab.settings.section import Section


@dataclass(frozen=True, kw_only=True)
class Traits:
    """What a declaration says of a tool beside its name, type, default and help."""

    kind: Literal["standard", "encoder-only", "research"]
    needs: tuple[str, ...] = ()  # tools that must be on for this one to be on
    signalled: bool = True  # the stream tells the decoder whether it is on
    block_level: bool = False  # blocks choose it one by one, so its usage is counted


class Tools(Section):
    deblocking: Annotated[bool, Traits(kind="standard")] = Field(
        default=True, description="Smooth the edges of blocks, in the loop."
    )
    sao: Annotated[bool, Traits(kind="standard", block_level=True)] = Field(
        default=True, description="Sample adaptive offset, in the loop."
    )
    amp: Annotated[bool, Traits(kind="standard", block_level=True)] = Field(
        default=True, description="Asymmetric motion partitions."
    )
    tmvp: Annotated[bool, Traits(kind="standard", block_level=True)] = Field(
        default=True, description="Temporal candidates for merge and motion vector prediction."
    )
    rdoq: Annotated[bool, Traits(kind="standard", signalled=False)] = Field(
        default=True, description="Quantise by rate-distortion cost."
    )
    sign_hiding: Annotated[bool, Traits(kind="standard")] = Field(
        default=True, description="Hide one sign of each coefficient group in its parity."
    )
    transform_skip: Annotated[bool, Traits(kind="standard", block_level=True)] = Field(
        default=True, description="Let 4x4 blocks code their residual without a transform."
    )
    temporal_filter: Annotated[bool, Traits(kind="encoder-only", signalled=False)] = Field(
        default=False, description="Filter the source of reference pictures along its motion."
    )
    adaptive_qp: Annotated[bool, Traits(kind="encoder-only", signalled=False)] = Field(
        default=False, description="Lower the QP of blocks that later pictures depend on."
    )

    def is_on(self, name: str) -> bool:
        return bool(getattr(self, name))


@dataclass(frozen=True, kw_only=True)
class Tool(Traits):
    name: str
    default: bool
    help: str


def _declared_tool(name: str, field: FieldInfo) -> Tool:
    (traits,) = (item for item in field.metadata if isinstance(item, Traits))
    return Tool(name=name, default=field.default, help=field.description or "", **vars(traits))


TOOLS = tuple(_declared_tool(name, field) for name, field in Tools.model_fields.items())
