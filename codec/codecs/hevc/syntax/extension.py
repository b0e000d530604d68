"""viewlab's own extension: research tools, cameras and disparities (docs/stream-format.md).

A layer's PPS holds its tools and its usual geometry. A slice header holds only what differs from
that, so no picture depends on the headers of another.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from decimal import Decimal

from pydantic import ValidationError

from viewlab.codecs.common.coder import Coder, Reader, Writer, check_range
from viewlab.codecs.common.extension_parts import code_version_and_filter
from viewlab.codecs.hevc.syntax.research_tools import ResearchTools, code_tools
from viewlab.support.errors import StreamError
from viewlab.video.view import Camera

# The value of pps_extension_4bits that announces the extension.
SIGNATURE = 0b1011

_CAMERA_VALUES = ("focal", "position", "shift", "z_near", "z_far")
_MAX_DISPARITY = 2**15 - 1
_LINE_BITS = 39
_SIGNIFICAND_BITS = 57  # 17 decimal digits, which tell any two doubles apart
_MAX_EXPONENT = 400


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
        is_global = tools.disparity == "global"
        return reads_depth or is_global or self.geometry.camera is not None


def code_extension(coder: Coder, extension: Extension) -> None:
    named = code_version_and_filter(coder, extension.tools.loop_filter)
    extension.tools = replace(code_tools(coder, extension.tools), loop_filter=named)
    has_camera = coder.flag("camera_present_flag", extension.geometry.camera is not None)
    extension.geometry = _code_geometry(
        coder, extension.geometry, Geometry(), extension.tools, has_camera
    )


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
        pair("global_disparity", tools.disparity == "global", _code_disparity),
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
    """Codes the shortest decimal that gives back the double, as camera files hold short ones."""
    is_negative, digits, exponent = Decimal(repr(value)).as_tuple()
    significand = int("".join(map(str, digits))) * (-1 if is_negative else 1)
    significand = _code_integer(coder, name, significand, _SIGNIFICAND_BITS)
    exponent = coder.se(f"{name}_exponent", int(exponent), -_MAX_EXPONENT, _MAX_EXPONENT)
    return float(f"{significand}e{exponent}")
