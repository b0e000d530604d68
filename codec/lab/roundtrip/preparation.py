"""Takes a sequence through every study, and then through the user's pre-processor."""

from dataclasses import replace

from viewlab.codecs.common.codec import Codec, EncoderInput
from viewlab.codecs.common.own_codec import OwnCodec
from viewlab.settings.plugins.onnx_model import ModelTool
from viewlab.settings.plugins.tools import PreprocessedClip, chosen_tool
from viewlab.settings.python import TOOL_KINDS
from viewlab.studies.common.coding import Preparation
from viewlab.studies.registry import STUDIES
from viewlab.support.errors import InputError
from viewlab.video.frame import VideoFormat
from viewlab.video.sequence import Sequence


def prepare(sequence: Sequence, codec: Codec, *, records_decisions: bool = False) -> Preparation:
    """Prepares a sequence for a codec. Raises InputError if the settings need another kind."""
    source = Preparation(sequence, EncoderInput(sequence))
    for study in STUDIES:
        source = study.prepare(source, codec)
    if tool := chosen_tool(codec.settings.python, "preprocessor"):
        coded = source.coded.sequence
        views = (replace(of, texture=PreprocessedClip(of.texture, tool)) for of in coded.views)
        coded = replace(coded, views=tuple(views))
        source = replace(source, coded=replace(source.coded, sequence=coded))
    _check_tools(source.coded.sequence, codec)
    if records_decisions and not isinstance(codec, OwnCodec):
        raise InputError("only viewlab's own encoders can record their decisions")
    return replace(source, coded=replace(source.coded, records_decisions=records_decisions))


def _check_tools(coded: Sequence, codec: Codec) -> None:
    """Refuses the user's tools that cannot serve these pictures or this codec."""
    for kind in TOOL_KINDS:
        tool = chosen_tool(codec.settings.python, kind)
        if isinstance(tool, ModelTool):
            tool.try_out(coded.format)
        if tool and kind == "postfilter" and tool.takes_picture and not codec.decoder:
            raise InputError(f"{tool} asks for its picture, which only viewlab's decoders can give")


def coded_layers(sequence: Sequence, codec: Codec) -> dict[str, VideoFormat]:
    """The layers that the codec would code, in coding order."""
    return codec.layers(prepare(sequence, codec).coded)
