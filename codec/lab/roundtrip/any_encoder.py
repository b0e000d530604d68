"""The round trip of whichever encoder the settings choose: viewlab's own, or an outside one."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from viewlab.lab.roundtrip.own_encoder import Fingerprint, encode_and_measure
from viewlab.lab.roundtrip.picture_detail import PictureKey
from viewlab.results.figures import EncodeResult, lossless_warning
from viewlab.settings import Settings
from viewlab.support.pipes import PathArgument
from viewlab.video.clip import note
from viewlab.video.sequence import Sequence


@dataclass(frozen=True)
class JobOutput:
    """`fingerprints` are those of the pictures that viewlab coded, in coding order."""

    result: EncodeResult
    fingerprints: tuple[Fingerprint, ...] = ()


def encode_as_set(
    sequence: Sequence,
    settings: Settings,
    stream: Path,
    *,
    threads: int = 1,
    recon: PathArgument | None = None,
    detailed_picture: PictureKey | None = None,
    pieces: Collection[Path] = (),
) -> JobOutput:
    """`threads` and `pieces` are for viewlab's own encoder."""
    if settings.bit_depth is None and (own := sequence.format.bit_depth) not in (8, 10):
        note(sequence.origin, f"its {own}-bit samples are scaled to 10 bits for coding")
    if settings.encoder.is_outside:
        from viewlab.lab.roundtrip.outside_encoder import encode_outside_and_measure

        output = JobOutput(
            encode_outside_and_measure(
                sequence, settings, stream, recon=recon, detailed_picture=detailed_picture
            )
        )
    else:
        result, encoding = encode_and_measure(
            sequence,
            settings,
            stream,
            threads=threads,
            recon=recon,
            detailed_picture=detailed_picture,
            pieces=pieces,
        )
        output = JobOutput(result, encoding.fingerprints)
    for layer in output.result.layers:
        qualities = [of.quality for of in output.result.pictures if of.layer == layer]
        if warning := lossless_warning(qualities):
            note(sequence.origin, f"in {layer}, {warning}")
    return output
