"""viewlab's VVC encoder, behind the interface of a codec."""

from collections.abc import Iterator

from viewlab.codecs.common.codec import EncoderInput, coded_format
from viewlab.codecs.common.own_codec import OwnCodec
from viewlab.codecs.common.picture_records import CodedPicture
from viewlab.codecs.common.planning.qp_cascade import OperatingPoint
from viewlab.codecs.common.projection_sei import VVC_MESSAGES
from viewlab.codecs.vvc.encoder.clip_source import ClipSource
from viewlab.codecs.vvc.encoder.headers import StreamHeaders
from viewlab.codecs.vvc.streams import VvcDecoder
from viewlab.video.frame import VideoFormat
from viewlab.video.layer_names import BASE_LAYER


class VvcCodec(OwnCodec):
    decoder = VvcDecoder()
    projection_kinds = VVC_MESSAGES

    def layers(self, source: EncoderInput) -> dict[str, VideoFormat]:
        return {BASE_LAYER: coded_format(source.sequence.views[0].texture.format, self.settings)}

    def check(self, source: EncoderInput) -> None:
        StreamHeaders(ClipSource(source, self.settings))

    def pictures(
        self,
        source: EncoderInput,
        *,
        threads: int = 1,
        point: OperatingPoint | None = None,
        span: range | None = None,
    ) -> Iterator[CodedPicture]:
        from viewlab.codecs.vvc.encoder.pipeline import coded_pictures  # it loads the search

        return coded_pictures(ClipSource(source, self.settings, point), threads, span)
