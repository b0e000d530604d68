"""The tool registry. A tool is declared once, as a field of `Tools`; all else reads `TOOLS`."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal, NamedTuple

from pydantic import Field
from pydantic.fields import FieldInfo

from viewlab.settings.section import Section


class Need(NamedTuple):
    """While its tool has the value `when`, the setting `key` must have `value`."""

    key: str
    value: bool | str = True
    when: bool | str = True

    def __str__(self) -> str:
        return _label(self.key, self.value)


@dataclass(frozen=True, kw_only=True)
class ToolTraits:
    """What a declaration says of a tool beside its name, type, default and help."""

    kind: Literal["standard", "encoder-only", "research"]
    needs: tuple[Need, ...] = ()
    signalled: bool = True  # the stream tells the decoder whether it is on
    block_level: bool = False  # blocks choose it one by one, so its usage is counted
    layers: Literal["all", "texture", "dependent texture", "depth"] = "all"  # those it acts on
    uses_disparity: bool = False  # it reads or changes the vector that `tools.disparity` derives
    reads_depth_when: bool | str | None = None  # the value with which it needs depth and cameras


_LOOP_FILTER = ToolTraits(kind="standard", layers="texture")
_LOOKAHEAD_TOOL = ToolTraits(kind="encoder-only", signalled=False, layers="texture")
_VIEW_TOOL = ToolTraits(kind="research", block_level=True, layers="dependent texture")
_DISPARITY_TOOL = replace(_VIEW_TOOL, uses_disparity=True)
_MOTION_TOOL = ToolTraits(kind="research", block_level=True)
_NBDV = Need("tools.disparity", "nbdv")
_DISPARITY = replace(
    _VIEW_TOOL,
    block_level=False,
    needs=(Need("multiview.order", "depth_first", when="depth"),),
    reads_depth_when="depth",
)


class Tools(Section):
    deblocking: Annotated[bool, _LOOP_FILTER] = Field(
        default=True, description="Smooth the edges of blocks, in the loop."
    )
    sao: Annotated[bool, replace(_LOOP_FILTER, block_level=True)] = Field(
        default=True, description="Sample adaptive offset, in the loop."
    )
    amp: Annotated[bool, ToolTraits(kind="standard", block_level=True)] = Field(
        default=True, description="Asymmetric motion partitions."
    )
    tmvp: Annotated[bool, ToolTraits(kind="standard", block_level=True)] = Field(
        default=True, description="Temporal candidates for merge and motion vector prediction."
    )
    rdoq: Annotated[bool, ToolTraits(kind="standard", signalled=False)] = Field(
        default=True, description="Quantise by rate-distortion cost."
    )
    sign_hiding: Annotated[bool, ToolTraits(kind="standard")] = Field(
        default=True, description="Hide one sign of each coefficient group in its parity."
    )
    transform_skip: Annotated[bool, ToolTraits(kind="standard", block_level=True)] = Field(
        default=True, description="Let 4x4 blocks code their residual without a transform."
    )
    temporal_filter: Annotated[bool, _LOOKAHEAD_TOOL] = Field(
        default=False, description="Filter the source of reference pictures along its motion."
    )
    adaptive_qp: Annotated[bool, _LOOKAHEAD_TOOL] = Field(
        default=False, description="Lower the QP of blocks that later pictures depend on."
    )
    latitude_qp: Annotated[bool, _LOOKAHEAD_TOOL] = Field(
        default=False, description="Spend bits by the area that a block covers on the sphere."
    )
    disparity: Annotated[Literal["zero", "global", "nbdv", "depth"], _DISPARITY] = Field(
        default="nbdv",
        description="Where a block's disparity comes from, for the tools that use one: zero, "
        "global (one vector a picture), nbdv (its neighbours) or depth (the view's own).",
    )
    ddv: Annotated[bool, replace(_DISPARITY_TOOL, needs=(_NBDV,))] = Field(
        default=False, description="Where NBDV finds nothing, take the last derived vector."
    )
    depth_refinement: Annotated[
        bool, replace(_DISPARITY_TOOL, needs=(_NBDV,), reads_depth_when=True)
    ] = Field(default=False, description="Correct NBDV's vector from the base view's depth.")
    inter_view_motion: Annotated[bool, _DISPARITY_TOOL] = Field(
        default=False, description="Candidates from the base view's motion, and the disparity."
    )
    residual_prediction: Annotated[bool, _DISPARITY_TOOL] = Field(
        default=False, description="Predict a block's residual from the base view's."
    )
    illumination: Annotated[bool, _VIEW_TOOL] = Field(
        default=False, description="Fit an inter-view prediction to the block's borders."
    )
    synthesis_prediction: Annotated[bool, replace(_DISPARITY_TOOL, reads_depth_when=True)] = Field(
        default=False, description="Predict by warping the base view with its depth."
    )
    motion_inheritance: Annotated[
        bool, ToolTraits(kind="research", block_level=True, layers="depth")
    ] = Field(default=False, description="Depth takes the motion of its texture, if coded before.")
    hmvp: Annotated[bool, _MOTION_TOOL] = Field(
        default=False, description="Merge and vector candidates from recently coded motion."
    )
    pairwise: Annotated[bool, _MOTION_TOOL] = Field(
        default=False, description="A merge candidate that averages the first two."
    )
    affine: Annotated[bool, _MOTION_TOOL] = Field(
        default=False, description="Motion with four or six parameters, by 4x4 sub-blocks."
    )
    sbtmvp: Annotated[bool, replace(_MOTION_TOOL, needs=(Need("tools.tmvp"),))] = Field(
        default=False, description="Temporal motion by 8x8 sub-blocks."
    )
    wraparound_mc: Annotated[bool, _MOTION_TOOL] = Field(
        default=False, description="Reference samples beyond one side come from the other."
    )
    wraparound_mvp: Annotated[bool, replace(_MOTION_TOOL, needs=(Need("tools.wraparound_mc"),))] = (
        Field(default=False, description="Motion candidates beyond one side come from the other.")
    )

    def is_on(self, name: str) -> bool:
        return getattr(self, name) is True

    def label(self, name: str) -> str:
        """What a message calls a tool as it is set."""
        return _label(f"tools.{name}", getattr(self, name))


@dataclass(frozen=True, kw_only=True)
class Tool(ToolTraits):
    name: str
    default: bool | str
    help: str

    @property
    def description(self) -> str:
        """The help, and what the tool needs."""
        needs = (
            f"Needs `{need}`." if need.when is True else f"`{need.when}` needs `{need}`."
            for need in self.needs
        )
        return " ".join([self.help, *needs])


def _label(key: str, value: bool | str) -> str:
    return key if value is True else f"{key}={value}"


def _declared_tool(name: str, field: FieldInfo) -> Tool:
    (traits,) = (item for item in field.metadata if isinstance(item, ToolTraits))
    return Tool(name=name, default=field.default, help=field.description or "", **vars(traits))


TOOLS = tuple(_declared_tool(name, field) for name, field in Tools.model_fields.items())
