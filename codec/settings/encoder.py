"""Which encoder makes the stream: viewlab's own, x265, or a program."""

import re
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from viewlab.settings.section import OpenSection
from viewlab.support.validation import suggestion

PLACEHOLDER = re.compile(r"\{([a-z_][a-z0-9_]*)\}")

_FORMAT = ("stream", "width", "height", "fps", "fps_fraction", "frames", "bit_depth")
_PLACEHOLDERS = {
    "command": ("input", "input_y4m", *_FORMAT, "qp", "kbps", "bps", "intra_period"),
    "decode": ("decoded", *_FORMAT),
}
# An experiment file needs no permission to use x265, so x265 must touch no file for it.
_X265_FILE_PARAMETER = re.compile(
    r"csv.*|recon.*|stats|pass|analysis-(save|load)|scaling-list|.*file|.*-rpu|dhdr10-info"
    r"|.*film-grain"
)
_X265Preset = Literal[
    "ultrafast", "superfast", "veryfast", "faster", "fast",
    "medium", "slow", "slower", "veryslow", "placebo",
]  # fmt: skip
_X265_RATE_PARAMETERS = ("qp", "crf", "bitrate")


def _as_text(value: object) -> object:
    if isinstance(value, bool):
        return str(int(value))
    return str(value) if isinstance(value, int | float) else value


_Text = Annotated[str, BeforeValidator(_as_text)]


class EncoderSettings(OpenSection):
    kind: Literal["viewlab", "x265", "command"] = "viewlab"
    """Which encoder makes the stream: viewlab itself, x265 as PyAV ships it, or a program."""
    preset: _X265Preset = "medium"
    """The preset that x265 runs with."""
    tune: Literal["psnr", "ssim", "grain", "animation"] | None = "psnr"
    """The tuning that x265 runs with."""
    params: dict[str, _Text] = Field(default={})
    """x265's parameters by name. They win over the condition's."""
    command: tuple[_Text, ...] = ()
    """The encoder's program and its arguments, with placeholders."""
    codec: Literal["hevc", "3d-hevc", "vvc", "h264", "mpeg2video", "other"] = "hevc"
    """The standard of the stream. viewlab itself writes `hevc`, `3d-hevc` and `vvc`."""
    decode: tuple[_Text, ...] = ()
    """A decoder's program and its arguments. Without it, viewlab decodes HEVC and FFmpeg the
    rest."""
    files: tuple[str, ...] = ()
    """Further files that the outside programs read. A change to one outdates cached jobs."""
    time_limit: float | None = Field(default=None, gt=0, le=10_000_000)
    """The seconds of real time after which an outside program is stopped, and its job fails."""

    @property
    def is_outside(self) -> bool:
        return self.kind != "viewlab"

    @field_validator("command", "decode")
    @classmethod
    def _check_arguments(cls, arguments: tuple[str, ...], info: ValidationInfo) -> tuple[str, ...]:
        known = _PLACEHOLDERS[str(info.field_name)]
        for name in sorted(placeholders_in(arguments).difference(known)):
            raise ValueError(f"unknown placeholder {{{name}}}; {suggestion(name, known)}")
        if any("\0" in argument for argument in arguments):
            raise ValueError("an argument holds a null character")
        return arguments

    @field_validator("params")
    @classmethod
    def _check_params(cls, params: dict[str, str]) -> dict[str, str]:
        params = {name.replace("_", "-"): value for name, value in params.items()}
        for name, value in params.items():
            if not re.fullmatch(r"[a-z][a-z0-9-]*=[\w.,/=()+-]+", f"{name}={value}") or "=" in name:
                raise ValueError(f"{name!r}: {value!r} is not a plain name and value")
            if _X265_FILE_PARAMETER.fullmatch(re.sub(r"^no-?", "", name)):
                raise ValueError(f"{name} uses a file; run x265 by encoder.command for that")
            if name in _X265_RATE_PARAMETERS:
                raise ValueError(f"{name} would override the rate points; give qp or kbps")
        return params


def placeholders_in(arguments: tuple[str, ...]) -> set[str]:
    return {name for argument in arguments for name in PLACEHOLDER.findall(argument)}
