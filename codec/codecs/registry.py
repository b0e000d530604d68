"""The registry of encoders: finds the codec that the settings choose."""

from viewlab.codecs.common.codec import Codec
from viewlab.codecs.common.own_codec import OwnCodec
from viewlab.codecs.hevc.codec import HevcCodec
from viewlab.codecs.streams import decoder_named
from viewlab.codecs.vvc.codec import VvcCodec
from viewlab.settings.schema import Settings

OWN_CODECS: dict[str, type[OwnCodec]] = {"hevc": HevcCodec, "3d-hevc": HevcCodec, "vvc": VvcCodec}


def codec_for(settings: Settings) -> Codec:
    encoder = settings.encoder
    if not encoder.is_outside:
        return own_codec(settings)
    from viewlab.codecs.outside.codec import ProgramCodec, X265Codec  # these load FFmpeg

    decoder = None if encoder.decode else decoder_named(encoder.codec)
    return {"x265": X265Codec, "command": ProgramCodec}[encoder.kind](settings, decoder)


def own_codec(settings: Settings) -> OwnCodec:
    """The codec of settings that are known to choose no outside encoder."""
    return OWN_CODECS[settings.encoder.codec](settings)
