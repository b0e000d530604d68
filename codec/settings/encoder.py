"""Which encoder makes the stream: viewlab's own, x265, a program, or one that has already run."""

import re
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from viewlab.settings.python import split_at_commas
from viewlab.settings.section import OpenSection
from viewlab.support.validation import suggestion

PLACEHOLDER = re.compile(r"\{([a-z_][a-z0-9_]*)\}")

_FORMAT = ("stream", "width", "height", "fps", "fps_fraction", "frames", "bit_depth")
_PLACEHOLDERS = {
    "command": (
        *("input", "input_y4m", *_FORMAT, "qp", "kbps", "bps", "intra_period"),
        *("depth_qp", "cameras", "view_ids"),
    ),
    "decode": ("decoded", *_FORMAT),
}
_FILE_PLACEHOLDERS = ("sequence", "class", "width", "height", "fps", "qp", "kbps")
LAYER_PLACEHOLDER = re.compile(r"(texture|depth)(0|[1-9][0-9]?)")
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
    kind: Literal["viewlab", "x265", "command", "streams", "logs"] = "viewlab"
    """Which encoder makes the stream: viewlab itself, x265 as PyAV ships it, or a program. With
    `streams` and `logs` nothing is coded, and an experiment reads what `files` names."""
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
    """A decoder's program and its arguments. Without it, viewlab decodes HEVC and VVC, and FFmpeg
    the rest."""
    files: Annotated[tuple[str, ...], BeforeValidator(split_at_commas)] = ()
    """For `command`, further files that the programs read; a change to one outdates cached jobs.
    For `streams` and `logs`, the pattern of their names, and then any of logs with times."""
    time_limit: float | None = Field(default=None, gt=0, le=10_000_000)
    """The seconds of real time after which an outside program is stopped, and its job fails."""

    @property
    def is_outside(self) -> bool:
        return self.kind != "viewlab"

    @property
    def is_stored(self) -> bool:
        """Whether the encodes were made beforehand."""
        return self.kind in ("streams", "logs")

    @field_validator("command", "decode")
    @classmethod
    def _check_arguments(cls, arguments: tuple[str, ...], info: ValidationInfo) -> tuple[str, ...]:
        known = _PLACEHOLDERS[str(info.field_name)]
        names = placeholders_in(arguments)
        _check_placeholders({of for of in names if not LAYER_PLACEHOLDER.fullmatch(of)}, known)
        if any("\0" in argument for argument in arguments):
            raise ValueError("an argument holds a null character")
        return arguments

    @field_validator("files")
    @classmethod
    def _check_patterns(cls, files: tuple[str, ...], info: ValidationInfo) -> tuple[str, ...]:
        if info.data.get("kind") in ("streams", "logs"):
            # Other braces, such as those of {QP} or {qp:02d}, would pass for part of a name.
            names = {name for file in files for name in re.findall(r"\{([^{}/]*)\}", file)}
            _check_placeholders(names, _FILE_PLACEHOLDERS)
        return files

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


def _check_placeholders(names: set[str], known: tuple[str, ...]) -> None:
    for name in sorted(names.difference(known)):
        raise ValueError(f"unknown placeholder {{{name}}}; {suggestion(name, known)}")


def placeholders_in(arguments: tuple[str, ...]) -> set[str]:
    return {name for argument in arguments for name in PLACEHOLDER.findall(argument)}
