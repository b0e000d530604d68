"""Gives a test condition's own sequences the bit depth and size that it prescribes for them."""

from viewlab.settings.schema import Settings
from viewlab.video.clip import note
from viewlab.video.sequence import Sequence
from viewlab.video.sphere.names import CUBEMAPS


def for_source(settings: Settings, sequence: Sequence) -> Settings:
    """The settings with a null `bit_depth` and `sphere.size` taken from `source_formats`."""
    format, sphere = sequence.format, settings.sphere
    size = f"{format.width}x{format.height}"
    row = next((row for row in settings.source_formats if row.source_size == size), None)
    if row is None:
        return settings
    changes = []
    if row.bit_depth and settings.bit_depth is None:
        settings = settings.model_copy(update={"bit_depth": row.bit_depth})
        if row.bit_depth != format.bit_depth:
            changes.append(f"{row.bit_depth} bits (see bit_depth)")
    wanted = row.cubemap_size if sphere.projection in CUBEMAPS else row.panorama_size
    if wanted and sphere.size is None and sphere.sample_share is None:
        sphere = sphere.model_copy(update={"size": wanted})
        settings = settings.model_copy(update={"sphere": sphere})
        changes.append(f"{wanted} (see sphere.size)")
    if changes:
        note(sequence.origin, f"{settings.condition} codes it at {' and '.join(changes)}")
    return settings
