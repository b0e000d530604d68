"""Stacks defaults, condition, preset and the user's layers into checked settings."""

from collections.abc import Sequence
from operator import attrgetter

from viewlab.errors import InputError
from viewlab.files import PathArgument, read_yaml
from viewlab.settings.conditions import load_condition
from viewlab.settings.layers import Layer, Tree
from viewlab.settings.schema import DEFAULT_CONDITION, Settings
from viewlab.settings.shipped import shipped_file
from viewlab.settings.tools import TOOLS
from viewlab.validation import validate


def resolve_settings(condition: PathArgument = DEFAULT_CONDITION, *layers: Layer) -> Settings:
    """Apply the condition, then the preset, then `layers` in order; a later value wins.

    Raises InputError, naming the layer's origin and the key, for a value that cannot be used.
    """
    loaded = load_condition(condition)
    # Any layer may choose the preset, which lies beneath the user's: hence two passes.
    without_preset = [*loaded.layers, *layers]
    name = _stack(loaded.name, without_preset).preset
    path = shipped_file("preset", name, _last_origin(without_preset, "preset"))
    stack = [*loaded.layers, Layer(read_yaml(path), str(path)), *layers]
    settings = _stack(loaded.name, stack)
    _check_combinations(settings, stack)
    return settings


def _stack(condition: str, layers: Sequence[Layer]) -> Settings:
    """Validating after each layer pins a fault on its origin, even if a later layer hides it."""
    tree: Tree = {"condition": condition}
    for layer in layers:
        tree = layer.over(tree)
        if tree["condition"] != condition:
            raise InputError(
                f"{layer.origin}: condition is not a setting; "
                "choose it with --condition, or at the top of an experiment"
            )
        settings = validate(Settings, tree, layer.origin)
    return settings


def _check_combinations(settings: Settings, layers: Sequence[Layer]) -> None:
    """These rules span keys that different layers may set, so only the whole stack is judged."""
    if settings.qp_group_size is not None and settings.qp_group_size > settings.ctu_size:
        raise InputError(
            f"{_last_origin(layers, 'qp_group_size', 'ctu_size')}: qp_group_size is "
            f"{settings.qp_group_size}, but can be at most ctu_size, {settings.ctu_size}"
        )
    if settings.tools.wraparound_mc and settings.sphere.projection in ("cmp", "eac"):
        raise InputError(
            f"{_last_origin(layers, 'tools.wraparound_mc', 'sphere.projection')}: "
            "tools.wraparound_mc needs a picture whose left and right edges meet, "
            f"but sphere.projection={settings.sphere.projection} is a cubemap"
        )
    for tool in TOOLS:
        for need in tool.needs:
            found = attrgetter(need.key)(settings)
            if getattr(settings.tools, tool.name) == need.when and found != need.value:
                origin = _last_origin(layers, f"tools.{tool.name}", need.key)
                raise InputError(
                    f"{origin}: {settings.tools.label(tool.name)} needs {need}, "
                    f"but that is {found or 'off'}"
                )


def _last_origin(layers: Sequence[Layer], *keys: str) -> str:
    origins = (layer.origin for layer in reversed(layers) if layer.leaves().keys() & keys)
    return next(origins, "the defaults")
