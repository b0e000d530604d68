"""The root of the settings tree."""

import reprlib
from typing import Literal

from pydantic import Field, field_validator

from viewlab.settings.encoder import EncoderSettings
from viewlab.settings.gop_table import GopTable
from viewlab.settings.hybrid import HybridSettings
from viewlab.settings.intensity import IntensitySettings
from viewlab.settings.multiview import MultiviewSettings
from viewlab.settings.python import Metrics, PythonSettings
from viewlab.settings.search import SearchSettings
from viewlab.settings.section import Section
from viewlab.settings.source_formats import SourceFormat
from viewlab.settings.sphere import SphereSettings
from viewlab.settings.tool_switches import Tools
from viewlab.settings.vvc import VvcSettings

MAX_QP = 63
MAX_HEVC_QP = 51
MIN_KBPS = 0.001
MAX_KBPS = 10_000_000
MAX_INTRA_PERIOD = 10_000_000
DEFAULT_CONDITION = "random-access"


class Settings(Section):
    """Everything that decides a stream's bytes, but for the source. See `resolve_settings`."""

    condition: str
    """The name of the condition that these settings start from."""
    preset: str = "reference"
    """The named set of `search` values to start from."""
    qp: int = Field(default=32, ge=0, le=MAX_QP)
    """The base QP, to which the GOP table adds. Only VVC goes above 51."""
    kbps: float | None = Field(default=None, ge=MIN_KBPS, le=MAX_KBPS)
    """A target for the rate of all layers together, which takes the place of `qp`."""
    bit_depth: Literal[8, 10] | None = None
    """The coded bit depth. When null: that of `source_formats`, or else 8 for an 8-bit source and
    10 for any other."""
    source_formats: tuple[SourceFormat, ...] = ()
    """The bit depth and 360-degree size for sources of certain sizes."""
    intra_period: int | Literal["auto"] = 0
    """The distance between intra pictures. With 0 (or -1, as in HM) only the first is intra; `auto`
    is the whole number of GOPs nearest to a second."""
    refresh: Literal["cra", "idr"] = "cra"
    """Whether intra pictures after the first open a GOP (`cra`) or close one (`idr`)."""
    ctu_size: Literal[16, 32, 64, 128] = 64
    """The size of the largest coding unit: up to 64 in HEVC, and from 32 in VVC."""
    max_transform_depth: int = Field(default=3, ge=1, le=3)
    """The number of levels of HEVC's residual quadtree, counted as HM does."""
    merge_candidates: int = Field(default=5, ge=1, le=6)
    """The length of the merge list. Only VVC has 6."""
    cb_qp_offset: int = Field(default=0, ge=-12, le=12)
    """An offset that is added to the QP of Cb."""
    cr_qp_offset: int = Field(default=0, ge=-12, le=12)
    """An offset that is added to the QP of Cr."""
    qp_group_size: Literal[8, 16, 32, 64, 128] | None = None
    """Signal a delta QP for each block of this size, which is at most `ctu_size`."""
    seed: int = Field(default=0, ge=0, le=2**31 - 1)
    """A seed other than 0 nudges each picture's lambda at random, so that close decisions fall
    differently. An experiment's `repeats` uses it."""
    metrics: Metrics = ()
    """Measures of quality besides PSNR: `vmaf`, `xpsnr`, `iv_psnr`, `psnr_yuv`, `ssim`, `ms_ssim`,
    or those that `python.files` define."""
    classes_outside_average: tuple[str, ...] = ()
    """The classes of sequences that a BD-rate table's average leaves out, if there are others."""
    gop: GopTable = GopTable()
    vvc: VvcSettings = VvcSettings()
    multiview: MultiviewSettings = MultiviewSettings()
    intensity: IntensitySettings = IntensitySettings()
    sphere: SphereSettings = SphereSettings()
    hybrid: HybridSettings = HybridSettings()
    encoder: EncoderSettings = EncoderSettings()
    python: PythonSettings = PythonSettings()
    tools: Tools = Tools()
    search: SearchSettings = Field(default_factory=lambda: SearchSettings.model_validate({}))

    @property
    def max_qp(self) -> int:
        return MAX_QP if self.encoder.codec == "vvc" or self.encoder.is_stored else MAX_HEVC_QP

    @field_validator("preset")
    @classmethod
    def _read_preset(cls, name: str) -> str:
        return name.lower()

    @field_validator("intra_period", mode="before")
    @classmethod
    def _read_intra_period(cls, value: object) -> object:
        if value == "auto":
            return value
        if not isinstance(value, int) or not -1 <= value <= MAX_INTRA_PERIOD:
            raise ValueError(
                f"{reprlib.repr(value)} is not valid; give up to {MAX_INTRA_PERIOD} pictures, "
                "0 for the first only, or auto"
            )
        return 0 if value == -1 else value
