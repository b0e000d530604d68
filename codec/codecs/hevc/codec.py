"""viewlab's HEVC, MV-HEVC and 3D-HEVC encoder, behind the interface of a codec."""

from collections.abc import Iterator

from viewlab.codecs.common.codec import EncoderInput
from viewlab.codecs.common.own_codec import OwnCodec
from viewlab.codecs.common.picture_records import CodedPicture
from viewlab.codecs.common.planning.qp_cascade import OperatingPoint
from viewlab.codecs.common.projection_sei import HEVC_MESSAGES
from viewlab.codecs.hevc.encoder.layer_sources import layer_sources
from viewlab.codecs.hevc.encoder.pipeline import Encoder
from viewlab.codecs.hevc.streams import HevcDecoder
from viewlab.video.frame import VideoFormat


class HevcCodec(OwnCodec):
    decoder = HevcDecoder()
    projection_kinds = HEVC_MESSAGES

    def layers(self, source: EncoderInput) -> dict[str, VideoFormat]:
        return {layer.name: layer.format for layer in layer_sources(source, self.settings)}

    def check(self, source: EncoderInput) -> None:
        Encoder(source, self.settings)

    def pictures(
        self,
        source: EncoderInput,
        *,
        threads: int = 1,
        point: OperatingPoint | None = None,
        span: range | None = None,
    ) -> Iterator[CodedPicture]:
        return Encoder(source, self.settings, point).pictures(threads, span)
