"""The registry of encoders: finds the codec that the settings choose."""

from pathlib import Path

from viewlab.codecs.common.codec import Codec
from viewlab.codecs.common.layer_choice import with_layers
from viewlab.codecs.common.own_codec import OwnCodec
from viewlab.codecs.common.source import opened_stream
from viewlab.codecs.hevc.codec import HevcCodec
from viewlab.codecs.streams import DECODERS
from viewlab.codecs.vvc.codec import VvcCodec
from viewlab.settings.schema import Settings
from viewlab.support.errors import named_errors

OWN_CODECS: dict[str, type[OwnCodec]] = {"hevc": HevcCodec, "3d-hevc": HevcCodec, "vvc": VvcCodec}


def codec_for(settings: Settings) -> Codec:
    encoder = settings.encoder
    if not encoder.is_outside:
        return own_codec(settings)
    from viewlab.codecs.outside.codec import OUTSIDE_CODECS  # this loads FFmpeg

    own = OWN_CODECS.get(encoder.codec)
    return OUTSIDE_CODECS[encoder.kind](
        settings, own.decoder if own and not encoder.decode else None
    )


def settings_of_stream(settings: Settings, stream: Path) -> Settings:
    """The settings with the standard and the layers of a stored stream, as far as it tells them."""
    if settings.encoder.codec not in OWN_CODECS:
        return settings
    with named_errors(str(stream)), opened_stream(stream, DECODERS) as (decoder, units):
        if OWN_CODECS[settings.encoder.codec].decoder.name != decoder.name:
            encoder = settings.encoder.model_copy(update={"codec": decoder.name})
            settings = settings.model_copy(update={"encoder": encoder})
        # A decoder of the user's own may be there for headers that are not the standard's.
        layers = [] if settings.encoder.decode else decoder.present_layers(units)
        return with_layers(settings, layers) if layers else settings


def own_codec(settings: Settings) -> OwnCodec:
    """The codec of settings that are known to choose no outside encoder."""
    return OWN_CODECS[settings.encoder.codec](settings)
