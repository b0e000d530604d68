"""Reads the few settings of a variant that readers of its results depend on.

Results outlive releases, whose settings may have more keys or fewer. So stored settings are never
read as `Settings`: other keys are passed over, and a key that is absent means that it was off.
"""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict

from viewlab.settings.encoder import EncoderSettings
from viewlab.settings.schema import Settings
from viewlab.support.validation import validate

Variants = Mapping[str, Mapping[str, Any]]
"""By name, each variant's resolved settings."""


class Traits(BaseModel):
    """The base of a model that names the stored settings that its reader needs."""

    model_config = ConfigDict(frozen=True)


class _Encoder(Traits):
    kind: str = EncoderSettings().kind
    codec: str = EncoderSettings().codec


class _Python(Traits):
    postfilter: object = None
    loop_filter: object = None


class FurtherMetric(Traits):
    name: str
    lower_is_better: bool | None = None


class CommonTraits(Traits):
    condition: str
    preset: str
    encoder: _Encoder = _Encoder()
    python: _Python = _Python()
    metrics: tuple[FurtherMetric, ...] = ()
    classes_outside_average: tuple[str, ...] = ()


AnyTraits = TypeVar("AnyTraits", bound=Traits)


def traits_of(variants: Variants, model: type[AnyTraits]) -> dict[str, AnyTraits]:
    return {name: validate(model, own, f"variants.{name}") for name, own in variants.items()}


def as_stored(variants: Mapping[str, Settings]) -> dict[str, dict[str, Any]]:
    """The variants as results.json holds them, which is without their rate point."""
    return {
        name: settings.model_dump(mode="json", exclude={"qp", "kbps"})
        for name, settings in variants.items()
    }
