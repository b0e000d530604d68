"""The rate points of a hybrid 3DTV experiment, which are rates of the side stream."""

from collections.abc import Mapping

from viewlab.settings.hybrid import HybridSettings
from viewlab.settings.rate_points import RatePoint, RatePointKeys, RatePoints
from viewlab.settings.schema import Settings
from viewlab.support.errors import InputError
from viewlab.support.validation import validate


def are_hybrid(variants: Mapping[str, Settings]) -> bool:
    """Whether the variants are hybrid 3DTV. Raises InputError if only some are."""
    hybrid = [name for name, settings in variants.items() if settings.hybrid.enabled]
    plain = [name for name in variants if name not in hybrid]
    if hybrid and plain:
        raise InputError(
            f"hybrid.enabled is on in {hybrid[0]!r} but off in {plain[0]!r}; "
            "their rates do not compare, so give each kind its own experiment"
        )
    return bool(hybrid)


def side_rates(
    variants: Mapping[str, Settings], stated: RatePoints | None, inherited: RatePoints
) -> dict[str, RatePoints]:
    """Each variant's side rates. A condition's QPs are passed over, as every one has some."""
    points = stated or (inherited if inherited.kind == "kbps" else None)
    own = {name: settings.hybrid.side_kbps for name, settings in variants.items()}
    if points is None:
        return {name: _only(rate) for name, rate in own.items()}
    if points.kind == "qp":
        raise InputError("hybrid 3DTV has no QP to vary; give rates of the side stream as kbps")
    if len(set(own.values())) > 1:
        raise InputError(
            "these side rates would erase the variants' difference in hybrid.side_kbps; "
            "give only one of the two"
        )
    return dict.fromkeys(variants, points)


def at_side_rate(settings: Settings, kbps: RatePoint) -> Settings:
    values = settings.hybrid.model_dump() | {"side_kbps": float(kbps)}
    return settings.model_copy(update={"hybrid": validate(HybridSettings, values, "kbps")})


def _only(kbps: float) -> RatePoints:
    points = RatePointKeys(kbps=[kbps]).rate_points
    assert points
    return points
