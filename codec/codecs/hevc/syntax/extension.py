"""viewlab's own extension: research tools, cameras and disparities (docs/stream-format.md).

A layer's PPS holds its tools and its usual geometry. A slice header holds only what differs from
that, so no picture depends on the headers of another.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from decimal import Decimal
from enum import IntEnum
from functools import cached_property

from pydantic import ValidationError

from viewlab.codecs.common.coder import MAX_EXP_GOLOMB, Coder, Reader, Writer, check_range
from viewlab.kernels.coding.tool_marks import BUILT_IN_TOOLS, TOOL_BITS
from viewlab.support.errors import StreamError
from viewlab.video.frame import MAX_SIDE
from viewlab.video.view import Camera

VERSION = 1
# The value of pps_extension_4bits that announces the extension.
SIGNATURE = 0b1011

_VIEW_TOOLS = (
    "ddv",
    "depth_refinement",
    "inter_view_motion",
    "residual_prediction",
    "illumination",
    "synthesis_prediction",
    "motion_inheritance",
)
_MOTION_TOOLS = ("hmvp", "pairwise", "affine", "sbtmvp", "wraparound_mc", "wraparound_mvp")
_MAX_ADDED_TOOLS = 31
_MAX_NAME_LENGTH = 64
_CAMERA_VALUES = ("focal", "position", "shift", "z_near", "z_far")
_MAX_DISPARITY = 2**15 - 1
_LINE_BITS = 39
_SIGNIFICAND_BITS = 57  # 17 decimal digits, which tell any two doubles apart
_MAX_EXPONENT = 400


class DisparitySource(IntEnum):
    ZERO = 0
    GLOBAL = 1
    NBDV = 2
    DEPTH = 3


@dataclass(frozen=True)
class ResearchTools:
    """Those that act on one layer. It is true if any does."""

    disparity: int = DisparitySource.ZERO
    ddv: bool = False
    depth_refinement: bool = False
    inter_view_motion: bool = False
    residual_prediction: bool = False
    illumination: bool = False
    synthesis_prediction: bool = False
    motion_inheritance: bool = False
    hmvp: bool = False
    pairwise: bool = False
    affine: bool = False
    sbtmvp: bool = False
    wraparound_mc: bool = False
    wraparound_mvp: bool = False
    wraparound_offset: int = 0  # in luma samples
    added: tuple[str, ...] = ()  # tools that have no flag of their own, and go by name

    def __bool__(self) -> bool:
        return any(self.for_kernels.values())

    @cached_property
    def for_kernels(self) -> dict[str, int]:
        values = {of.name: getattr(self, of.name) for of in fields(self)}
        return values | {"added": sum({1 << TOOL_BITS[name] for name in self.added})}

    @property
    def needs_base_view(self) -> bool:
        flags = (getattr(self, name) for name in _VIEW_TOOLS if name != "motion_inheritance")
        return any(flags) or self.disparity != DisparitySource.ZERO

    @property
    def reads_base_depth(self) -> bool:
        return self.depth_refinement or self.synthesis_prediction

    @property
    def reads_own_depth(self) -> bool:
        return self.disparity == DisparitySource.DEPTH


@dataclass(frozen=True, slots=True)
class Geometry:
    """How one picture relates to the other views. Values that no tool reads are not coded.

    A line is the scale and offset that turn a depth sample into a vector into the base view.
    """

    global_disparity: tuple[int, int] = (0, 0)
    base_depth_line: tuple[int, int] = (0, 0)
    own_depth_line: tuple[int, int] = (0, 0)
    camera: Camera | None = None


@dataclass(slots=True)
class Extension:
    tools: ResearchTools = field(default_factory=ResearchTools)
    geometry: Geometry = field(default_factory=Geometry)

    @property
    def has_geometry(self) -> bool:
        tools = self.tools
        reads_depth = tools.reads_base_depth or tools.reads_own_depth
        is_global = tools.disparity == DisparitySource.GLOBAL
        return reads_depth or is_global or self.geometry.camera is not None


def code_extension(coder: Coder, extension: Extension) -> None:
    version = coder.ue("viewlab_version_minus1", VERSION - 1, 0, MAX_EXP_GOLOMB) + 1
    if version > VERSION:
        raise StreamError(
            f"it uses version {version} of viewlab's extension, "
            f"but this viewlab reads only up to version {VERSION}"
        )
    extension.tools = _code_tools(coder, extension.tools)
    has_camera = coder.flag("camera_present_flag", extension.geometry.camera is not None)
    extension.geometry = _code_geometry(
        coder, extension.geometry, Geometry(), extension.tools, has_camera
    )


def _code_tools(coder: Coder, tools: ResearchTools) -> ResearchTools:
    disparity = coder.u("disparity", tools.disparity, 2)
    flags = {name: coder.flag(name, getattr(tools, name)) for name in _VIEW_TOOLS}
    if coder.flag("motion_tools_flag", any(getattr(tools, name) for name in _MOTION_TOOLS)):
        flags |= {name: coder.flag(name, getattr(tools, name)) for name in _MOTION_TOOLS}
    offset = 0
    if flags.get("wraparound_mc") or flags.get("wraparound_mvp"):
        halved = tools.wraparound_offset // 2
        offset = 2 * coder.ue("wraparound_offset_div2", halved, 1, MAX_SIDE // 2)
    count = coder.ue("num_added_tools", len(tools.added), 0, _MAX_ADDED_TOOLS)
    names = coder.repeat("added_tool_name", list(tools.added), count, str)
    added = tuple(_code_added_tool(coder, name) for name in names)
    return ResearchTools(disparity, **flags, wraparound_offset=offset, added=added)


def _code_added_tool(coder: Coder, name: str) -> str:
    length = coder.ue("added_tool_name_length", len(name), 1, _MAX_NAME_LENGTH)
    name = coder.byte_string("added_tool_name", name.encode("ascii"), length).decode("latin-1")
    if TOOL_BITS.get(name, 0) < BUILT_IN_TOOLS:
        raise StreamError(f"it uses the tool {name!r}, which this viewlab does not have")
    return name


def write_geometry(geometry: Geometry, extension: Extension | None) -> list[int]:
    """The bytes of a slice header's extension: none, where the PPS says it all."""
    if extension is None:
        return []
    writer = Writer()
    _code_picture_geometry(writer, geometry, extension)
    writer.u("padding", 0, -writer.position % 8)
    data = writer.to_bytes()
    return list(data) if any(data) else []


def read_geometry(data: list[int], extension: Extension | None) -> Geometry:
    if extension is None:
        return Geometry()
    if not data:
        return extension.geometry
    return _code_picture_geometry(Reader(bytes(data)), extension.geometry, extension)


def _code_picture_geometry(coder: Coder, geometry: Geometry, extension: Extension) -> Geometry:
    usual = extension.geometry
    return _code_geometry(coder, geometry, usual, extension.tools, usual.camera is not None)


def _code_geometry(
    coder: Coder, geometry: Geometry, usual: Geometry, tools: ResearchTools, has_camera: bool
) -> Geometry:
    def pair(name: str, is_read: bool, code: Callable[[Coder, str, int], int]) -> tuple[int, int]:
        first, second = getattr(geometry, name)
        if is_read and coder.flag(f"{name}_flag", (first, second) != getattr(usual, name)):
            return code(coder, name, first), code(coder, name, second)
        first, second = getattr(usual, name)
        return first, second

    return Geometry(
        pair("global_disparity", tools.disparity == DisparitySource.GLOBAL, _code_disparity),
        pair("base_depth_line", tools.reads_base_depth, _code_integer),
        pair("own_depth_line", tools.reads_own_depth, _code_integer),
        _code_camera(coder, geometry.camera, usual.camera) if has_camera else None,
    )


def _code_camera(coder: Coder, camera: Camera | None, usual: Camera | None) -> Camera:
    values = {}
    for name in _CAMERA_VALUES:
        value, usual_value = getattr(camera, name, 0.0), getattr(usual, name, 0.0)
        differs = coder.flag(f"{name}_flag", value != usual_value)
        values[name] = _code_real(coder, name, value) if differs else usual_value
    try:
        return Camera(**values)
    except ValidationError as error:
        raise StreamError(f"the camera is invalid: {error.errors()[0]['msg']}") from error


def _code_disparity(coder: Coder, name: str, value: int) -> int:
    return coder.se(name, value, -_MAX_DISPARITY - 1, _MAX_DISPARITY)


def _code_integer(coder: Coder, name: str, value: int, most_bits: int = _LINE_BITS) -> int:
    length = coder.u(f"{name}_length", abs(value).bit_length(), 6)
    magnitude = coder.u(name, abs(value), check_range(f"{name}_length", length, 0, most_bits))
    return -magnitude if coder.flag(f"{name}_sign", value < 0) else magnitude


def _code_real(coder: Coder, name: str, value: float) -> float:
    """As the shortest decimal that gives back the same double: camera files hold short ones."""
    is_negative, digits, exponent = Decimal(repr(value)).as_tuple()
    significand = int("".join(map(str, digits))) * (-1 if is_negative else 1)
    significand = _code_integer(coder, name, significand, _SIGNIFICAND_BITS)
    exponent = coder.se(f"{name}_exponent", int(exponent), -_MAX_EXPONENT, _MAX_EXPONENT)
    return float(f"{significand}e{exponent}")
