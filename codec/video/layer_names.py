"""What a layer's name, such as `depth1`, says: its kind and its view."""

from collections.abc import Iterable
from string import digits

TEXTURE = "texture"
DEPTH = "depth"
BASE_LAYER = "texture0"
ALL_LAYERS = "all"


def layer_name(view: int, is_depth: bool = False) -> str:
    return f"{DEPTH if is_depth else TEXTURE}{view}"


def kind_of(layer: str) -> str:
    return layer.rstrip(digits)


def view_of(layer: str) -> int:
    """The view's position in coding order."""
    return int(layer.removeprefix(kind_of(layer)))


def is_dependent_view(layer: str) -> bool:
    """Whether a layer is the texture of any view but the base view."""
    return kind_of(layer) == TEXTURE and layer != BASE_LAYER


def layers_in(group: str, layers: Iterable[str]) -> list[str]:
    """The layers of a group, which is `all`, a kind of layer, or one layer's name."""
    return [layer for layer in layers if group in (ALL_LAYERS, kind_of(layer), layer)]
