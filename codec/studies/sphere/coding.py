"""Hands the encoder an equirectangular source in the coding format that the settings choose."""

from viewlab.settings.schema import Settings
from viewlab.settings.sphere import SphereSettings
from viewlab.support.errors import InputError, named_errors
from viewlab.video.hints import parse_size
from viewlab.video.sequence import Sequence
from viewlab.video.sphere.conversion import ConvertedClip
from viewlab.video.sphere.geometry import Layout, default_layout, layout_with_samples
from viewlab.video.sphere.names import CUBEMAPS


def projected_clip(sequence: Sequence, settings: Settings) -> ConvertedClip | None:
    """The clip to code, or None if flat. Raises InputError if the settings need a sphere."""
    with named_errors(sequence.origin):
        if _is_coded_as_sphere(sequence, settings):
            own = Layout("erp", sequence.format.width, sequence.format.height)
            wanted = _coding_layout(own, settings)
            return ConvertedClip(sequence.views[0].texture, own, wanted, settings.bit_depth or 0)
    return None


def _coding_layout(source: Layout, settings: Settings) -> Layout:
    projection = settings.sphere.projection or source.projection
    if settings.tools.is_on("wraparound_mc") and projection in CUBEMAPS:
        raise InputError(
            "tools.wraparound_mc needs a picture whose left and right edges meet, "
            f"but sphere.projection={projection} is a cubemap"
        )
    if share := settings.sphere.sample_share:
        with named_errors("sphere.sample_share"):
            return layout_with_samples(projection, share * source.width * source.height)
    if settings.sphere.size is None:
        return default_layout(projection, source)
    with named_errors("sphere.size"):
        return Layout(projection, *parse_size(settings.sphere.size))


def _is_coded_as_sphere(sequence: Sequence, settings: Settings) -> bool:
    views = settings.multiview.views or len(sequence.views)
    wants_depth = settings.multiview.depth
    if wants_depth is None:
        wants_depth = settings.multiview.views != 1 and sequence.views[0].depth is not None
    is_one_layer = views == 1 and not wants_depth
    need = _need_for_sphere(settings)
    if need is None:
        return sequence.projection == "erp" and is_one_layer
    if not is_one_layer:
        raise InputError(f"{need} takes one view without depth; see multiview.views")
    if sequence.projection == "erp":
        return True
    if sequence.descriptor_path:
        raise InputError(
            f"{need} needs 360-degree video, but {sequence.name} is not described with "
            "'projection: erp'"
        )
    if named := sequence.named_projection:
        if named.name != "erp":
            raise InputError(
                f"{need} needs equirectangular video, not {named}; see `viewlab convert --to erp`"
            )
        return True
    width, height = sequence.format.width, sequence.format.height
    if width != 2 * height:
        raise InputError(
            f"{need} needs 360-degree video, but {width}x{height} is not 2:1; if it is "
            "equirectangular, give it a descriptor with 'projection: erp'"
        )
    return True


def _need_for_sphere(settings: Settings) -> str | None:
    """What a message calls the setting that makes no sense for flat video."""
    if settings.sphere.projection:
        return f"{settings.condition} with sphere.projection={settings.sphere.projection}"
    for key, value in settings.sphere:
        if value != SphereSettings.model_fields[key].default:
            return f"sphere.{key}"
    return "tools.latitude_qp" if settings.tools.is_on("latitude_qp") else None
