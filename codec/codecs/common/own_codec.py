"""What viewlab's own encoders share above the picture: rate control, and coding in pieces."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from viewlab.codecs.common.codec import Codec, EncoderInput, Encoding, RecordObserver
from viewlab.codecs.common.decoder import Decoder
from viewlab.codecs.common.picture_records import (
    CodedPicture,
    PictureRecord,
    read_records,
    recorded,
    write_record,
)
from viewlab.codecs.common.planning.qp_cascade import OperatingPoint
from viewlab.codecs.common.rate_control import records_at_rate
from viewlab.settings.schema import Settings
from viewlab.support.files import atomic_output, file_errors


class OwnCodec(Codec):
    """A codec of viewlab's own. A subclass gives `decoder`, `layers`, `check`, `pictures`."""

    decoder: Decoder

    @property
    def suffix(self) -> str:
        return self.decoder.suffixes[0]

    @abstractmethod
    def pictures(
        self,
        source: EncoderInput,
        *,
        threads: int = 1,
        point: OperatingPoint | None = None,
        span: range | None = None,
    ) -> Iterator[CodedPicture]:
        """One pass over the clip, in coding order. `point` takes the place of the settings' QP.

        With a `span`, only the pictures of those display indices are coded.
        """

    def records(self, source: EncoderInput, threads: int = 1) -> Iterator[PictureRecord]:
        """The pictures of the finished stream, at the settings' QP or target rate."""

        def one_pass(settings: Settings, point: OperatingPoint | None) -> Iterator[PictureRecord]:
            return recorded(type(self)(settings).pictures(source, threads=threads, point=point))

        if (kbps := self.settings.kbps) is None:
            return one_pass(self.settings, None)
        return records_at_rate(one_pass, source.sequence, self.settings, kbps)

    def encode(
        self,
        source: EncoderInput,
        stream: Path,
        *,
        threads: int = 1,
        observe: RecordObserver | None = None,
    ) -> Encoding:
        encoding = _write_stream(self.records(source, threads), stream, observe)
        return replace(encoding, seconds=encoding.seconds - source.preparation_seconds())

    def split_obstacle(self) -> str | None:
        """The setting that rules out coding in pieces, if any."""
        obstacles = {
            "kbps": self.settings.kbps,
            "tools.temporal_filter": self.settings.tools.is_on("temporal_filter"),
            "tools.adaptive_qp": self.settings.tools.is_on("adaptive_qp"),
            "intra_period=0": self.settings.intra_period == 0,
        }
        return next((key for key, is_set in obstacles.items() if is_set), None)

    def encode_piece(self, source: EncoderInput, span: range, piece: Path) -> None:
        """Code one of the clip's `independent_spans` into a file for `join_pieces`."""
        # A CRA picture before the span is coded again, only to be referred to.
        first = span.start - (span.start > 0 and self.settings.refresh == "cra")
        prepared = 0.0
        with atomic_output(piece) as file:
            for record in recorded(self.pictures(source, span=range(first, span.stop))):
                before, prepared = prepared, source.preparation_seconds()
                if record.index in span:
                    write_record(replace(record, seconds=record.seconds - prepared + before), file)


def join_pieces(pieces: Iterable[Path], stream: Path, observe: RecordObserver) -> Encoding:
    """Write the stream that one encode of the whole clip would have written."""

    def records() -> Iterator[PictureRecord]:
        for piece in pieces:
            with file_errors(piece), piece.open("rb") as file:
                yield from read_records(file)

    return _write_stream(records(), stream, observe)


def _write_stream(
    records: Iterable[PictureRecord], stream: Path, observe: RecordObserver | None
) -> Encoding:
    fingerprints, seconds = [], 0.0
    with atomic_output(stream) as file:
        for record in records:
            file.write(record.data)
            seconds += record.seconds
            fingerprints.append(record.fingerprint)
            if observe:
                observe(record)
    return Encoding(seconds, tuple(fingerprints))
