"""Takes a sequence through every study, and then through the user's pre-processor."""

from dataclasses import replace

from viewlab.codecs.common.codec import Codec, EncoderInput
from viewlab.settings.plugins.tools import PreprocessedClip, chosen_tool
from viewlab.studies.common.coding import Preparation
from viewlab.studies.registry import STUDIES
from viewlab.video.frame import VideoFormat
from viewlab.video.sequence import Sequence


def prepare(sequence: Sequence, codec: Codec) -> Preparation:
    """Prepares a sequence for a codec. Raises InputError if the settings need another kind."""
    source = Preparation(sequence, EncoderInput(sequence))
    for study in STUDIES:
        source = study.prepare(source, codec)
    if tool := chosen_tool(codec.settings.python, "preprocessor"):
        coded = source.coded.sequence
        views = (replace(of, texture=PreprocessedClip(of.texture, tool)) for of in coded.views)
        coded = replace(coded, views=tuple(views))
        source = replace(source, coded=replace(source.coded, sequence=coded))
    return source


def coded_layers(sequence: Sequence, codec: Codec) -> dict[str, VideoFormat]:
    """The layers that the codec would code, in coding order."""
    return codec.layers(prepare(sequence, codec).coded)
