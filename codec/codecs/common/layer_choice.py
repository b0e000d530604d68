"""Which views and depth maps of a sequence the settings choose for coding, and in what formats."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from viewlab.codecs.common.codec import coded_format
from viewlab.settings.schema import Settings
from viewlab.support.errors import InputError
from viewlab.video.clip import Clip
from viewlab.video.frame import VideoFormat
from viewlab.video.layer_names import DEPTH, TEXTURE, layer_name, layers_in
from viewlab.video.sequence import Sequence


class ChosenLayer(NamedTuple):
    view: int  # its position in coding order
    is_depth: bool
    clip: Clip

    @property
    def name(self) -> str:
        return layer_name(self.view, self.is_depth)


def chosen_layers(sequence: Sequence, settings: Settings) -> list[ChosenLayer]:
    """The layers in coding order. Raises InputError if the sequence lacks one."""
    count = settings.multiview.views or len(sequence.views)
    if count > len(sequence.views):
        raise InputError(
            f"{sequence.origin}: multiview.views is {count}, "
            f"but the sequence has only {len(sequence.views)}"
        )
    has_depth, layers = _codes_depth(sequence, count, settings), []
    for position, view in enumerate(sequence.views[:count]):
        own = [ChosenLayer(position, False, view.texture)]
        if has_depth and view.depth:
            leads = position > 0 and settings.multiview.order == "depth_first"
            own.insert(0 if leads else 1, ChosenLayer(position, True, view.depth))
        layers += own
    return layers


def _codes_depth(sequence: Sequence, views: int, settings: Settings) -> bool:
    lacking = [number for number, view in enumerate(sequence.views[:views]) if view.depth is None]
    if settings.multiview.depth is None:
        return not lacking and settings.multiview.views != 1
    if settings.multiview.depth and lacking:
        raise InputError(
            f"{sequence.origin}: multiview.depth is on, but view {lacking[0]} has no depth"
        )
    return settings.multiview.depth


def layer_format(source: VideoFormat, settings: Settings, *, is_depth: bool) -> VideoFormat:
    """The coded format, before padding. Depth is never shifted up: its top is the nearest plane."""
    if not is_depth:
        return coded_format(source, settings)
    is_deep = source.bit_depth >= 10 and settings.encoder.codec != "3d-hevc"
    return replace(source, bit_depth=10 if is_deep else 8, has_chroma=False)


def with_layers(settings: Settings, layers: Collection[str]) -> Settings:
    """The settings that choose the layers of a stored encode, unless they ask for others."""
    stated = settings.multiview
    views, has_depth = len(layers_in(TEXTURE, layers)), bool(layers_in(DEPTH, layers))
    if stated.views not in (None, 1, views):
        raise InputError(f"multiview.views is {stated.views}, but it has {views}")
    if stated.depth not in (None, has_depth):
        stands = "off, but it has depth" if has_depth else "on, but it has none"
        raise InputError(f"multiview.depth is {stands}")
    if (stated.views, len(layers)) == (1, 1):
        return settings
    found = stated.model_copy(update={"views": views, "depth": has_depth})
    return settings.model_copy(update={"multiview": found})
