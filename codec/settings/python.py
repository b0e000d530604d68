"""The user's tools in plain Python, and the further quality measures."""

import re
from typing import Annotated, Final

from pydantic import BeforeValidator, Field, JsonValue, field_validator

from viewlab.settings.section import OpenSection, Section

# A user's metric may bear any other built-in one's name, and then takes its place.
RESERVED_METRICS = ("ssim", "ms_ssim")
BUILT_IN_METRICS = (*RESERVED_METRICS, "vmaf", "xpsnr", "iv_psnr", "psnr_yuv")
ENCODER_TOOL_KINDS: Final = ("qp_map", "partition_guide", "loop_filter")
TOOL_KINDS: Final = ("preprocessor", *ENCODER_TOOL_KINDS, "postfilter")

_TAKEN_NAME = re.compile(
    r"[yuv]|(texture|depth)\d*|total|synthesized|variant|sequence|point|layers?|kbps|stream|frames"
    r"|bit_depth|tool_usage|disparity|coding_format|(ms_)?ssim_db|.*_(share|seconds)"
    r"|(.*_)?psnr_[yuv]|(boundary|compensated|e2e|codec)_.*"
)


class ToolChoice(OpenSection):
    name: str
    """The name of the function in `python.files`, or the path of an ONNX model."""
    params: dict[str, JsonValue] = Field(default={})
    """The keyword arguments that the function is called with."""


class MetricChoice(ToolChoice):
    lower_is_better: bool | None = None
    """Whether a lower figure is the better one. When null, the function's decorator says."""

    @field_validator("name")
    @classmethod
    def _check_name(cls, name: str) -> str:
        if _TAKEN_NAME.fullmatch(name):
            raise ValueError(f"{name!r} is the name of one of viewlab's own columns")
        return name.lower() if name.lower() in RESERVED_METRICS else name


def as_choice(value: object) -> object:
    """A tool's choice as a mapping. A name alone stands for one without parameters."""
    return {"name": value} if isinstance(value, str) else value


def split_at_commas(value: object) -> object:
    return [part.strip() for part in value.split(",")] if isinstance(value, str) else value


_Tool = Annotated[ToolChoice | None, BeforeValidator(as_choice)]
_Metric = Annotated[MetricChoice, BeforeValidator(as_choice)]
Metrics = Annotated[tuple[_Metric, ...], BeforeValidator(split_at_commas)]


class PythonSettings(Section):
    files: Annotated[tuple[str, ...], BeforeValidator(split_at_commas)] = ()
    """The Python files that define the tools and metrics."""
    preprocessor: _Tool = None
    """The function that changes each frame before it is coded."""
    qp_map: _Tool = None
    """The function that gives each CTU a QP offset."""
    partition_guide: _Tool = None
    """The function or ONNX model that bounds the CU sizes to try."""
    loop_filter: _Tool = None
    """The function or ONNX model that filters each picture after the standard's filters, in the
    encoder and in the decoder."""
    postfilter: _Tool = None
    """The function or ONNX model that changes each decoded frame before it is measured."""
