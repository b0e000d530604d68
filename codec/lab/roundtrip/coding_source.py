"""What stands between a sequence and the encoder: projection, compensation, pre-processing."""

from dataclasses import replace

from viewlab.codecs.hevc.encoder.pipeline import Encoder
from viewlab.settings import Settings
from viewlab.settings.plugins.tools import PreprocessedClip, chosen_tool
from viewlab.studies.intensity.sequences import compensated, with_offset
from viewlab.studies.sphere.coding import projected_clip
from viewlab.support.errors import InputError
from viewlab.video.sequence import Sequence
from viewlab.video.view import View


class CodingSource:
    """`original` becomes `compensated`, and after the pre-processor `sequence`, which is coded.

    `sphere` is the only clip of `original`, if it is 360-degree video.
    Raises InputError if the settings need another kind of sequence.
    """

    def __init__(self, sequence: Sequence, settings: Settings) -> None:
        intensity = settings.intensity
        self.is_compensated = intensity.method != "none"
        if (self.is_compensated or intensity.offset) and settings.multiview.views == 1:
            key = "intensity.method" if self.is_compensated else "intensity.offset"
            raise InputError(
                f"{sequence.origin}: {key} needs two or more views, but one is coded; "
                "see multiview.views and the stereo-bitrate condition"
            )
        self.sphere = projected_clip(sequence, settings)
        if self.sphere:
            sequence = replace(sequence, views=(View(self.sphere),))
        if settings.encoder.is_outside:
            self._check_outside(sequence, settings)
        self.original = with_offset(sequence, intensity.offset)
        self.sequence = self.compensated = compensated(self.original, intensity)
        if tool := chosen_tool(settings.python, "preprocessor"):
            views = (
                replace(view, texture=PreprocessedClip(view.texture, tool))
                for view in self.compensated.views
            )
            self.sequence = replace(self.compensated, views=tuple(views))

    def _check_outside(self, sequence: Sequence, settings: Settings) -> None:
        if not sequence.format.has_chroma:
            raise InputError(f"{sequence.origin}: encoder.kind={settings.encoder.kind} needs 4:2:0")
        if self.sphere and not settings.encoder.uses_own_decoder:
            raise InputError(
                f"{sequence.origin}: the 360-degree measures need viewlab's decoder, "
                "so encoder.codec must be hevc, without encoder.decode"
            )

    @property
    def side_padding(self) -> int:
        return self.sphere.layout.padding if self.sphere else 0

    @property
    def conversion_seconds(self) -> float:
        return self.sphere.seconds if self.sphere else 0.0


def encoder_for(source: CodingSource, settings: Settings, threads: int = 1) -> Encoder:
    return Encoder(source.sequence, settings, threads=threads, side_padding=source.side_padding)


def coded_layers(sequence: Sequence, settings: Settings) -> list[str]:
    """Their names, in coding order."""
    return [layer.name for layer in encoder_for(CodingSource(sequence, settings), settings).layers]
