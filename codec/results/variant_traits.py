"""The few settings of a variant that readers of its results depend on.

Results outlive releases, whose settings may have more keys or fewer. So stored settings are never
read as `Settings`: other keys are passed over, and a key that is absent means that it was off.
"""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel, ConfigDict

from viewlab.support.validation import validate
from viewlab.video.sphere.names import ProjectionName

Variants = Mapping[str, Mapping[str, Any]]
"""By name, each variant's resolved settings."""


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True)


class _Multiview(_Part):
    views: int | None = 1
    depth: bool | None = None


class _Intensity(_Part):
    method: str = "none"
    offset: int = 0


class _Sphere(_Part):
    projection: ProjectionName | None = None
    size: str | None = None


class _Hybrid(_Part):
    enabled: bool = False


class _Tools(_Part):
    latitude_qp: bool = False


class _Encoder(_Part):
    codec: str = "hevc"


class _Python(_Part):
    postfilter: object = None


class FurtherMetric(_Part):
    name: str
    lower_is_better: bool | None = None


class VariantTraits(_Part):
    condition: str
    preset: str
    multiview: _Multiview = _Multiview()
    intensity: _Intensity = _Intensity()
    sphere: _Sphere = _Sphere()
    hybrid: _Hybrid = _Hybrid()
    tools: _Tools = _Tools()
    encoder: _Encoder = _Encoder()
    python: _Python = _Python()
    metrics: tuple[FurtherMetric, ...] = ()


def traits_of(variants: Variants) -> dict[str, VariantTraits]:
    return {
        name: validate(VariantTraits, settings, f"variants.{name}")
        for name, settings in variants.items()
    }


def is_hybrid(variants: Variants) -> bool:
    return any(of.hybrid.enabled for of in traits_of(variants).values())


def compensates(variants: Variants) -> bool:
    return any(of.intensity.method != "none" for of in traits_of(variants).values())


def studies_intensity(variants: Variants) -> bool:
    """Whether any variant compensates the views' intensity, or simulates a mismatch."""
    return compensates(variants) or any(of.intensity.offset for of in traits_of(variants).values())


def asks_for_sphere(variants: Variants) -> bool:
    traits = traits_of(variants).values()
    return any(of.sphere.projection or of.sphere.size or of.tools.latitude_qp for of in traits)


def may_code_depth(variants: Variants) -> bool:
    choices = (of.multiview for of in traits_of(variants).values())
    return any(of.views != 1 if of.depth is None else of.depth for of in choices)
