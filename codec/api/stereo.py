"""Writing a stereo pair's second view with its brightness matched to the first."""

from collections.abc import Mapping

from viewlab.api.sequences import as_sequence, write_video
from viewlab.settings.overlays import Overlay
from viewlab.settings.resolve import resolve_settings
from viewlab.settings.schema import DEFAULT_CONDITION
from viewlab.studies.intensity.sequences import compensated, with_offset
from viewlab.support.errors import InputError
from viewlab.support.pipes import PathArgument
from viewlab.video.sequence import Sequence

_DEFAULTS = Overlay({"intensity.method": "hierarchical"}, "the defaults")


def compensate(
    sequence: Sequence | PathArgument,
    output: PathArgument,
    *,
    settings: Mapping[str, object] | None = None,
    frames: int | None = None,
) -> int:
    """Write the compensated second view to a .y4m or .yuv file; return the number of pictures.

    `settings` takes nested or dotted keys, such as `{"intensity.gain": "any"}`. Only those under
    `intensity` have an effect, and the method is `hierarchical` unless one is given.
    """
    overlay = Overlay(settings or {}, "settings")
    intensity = resolve_settings(DEFAULT_CONDITION, _DEFAULTS, overlay).intensity
    source = as_sequence(sequence, frames)
    if len(source.views) < 2:
        raise InputError(f"{source.origin}: has one view, and compensation needs two or more")
    second = compensated(with_offset(source, intensity.offset), intensity).views[1].texture
    return write_video(output, second.format, second.frames(), source.input_paths)
