"""Measuring one sequence against another."""

from viewlab.experiment.measurement import psnr_by_name
from viewlab.files import PathArgument
from viewlab.metrics.psnr import sequence_psnr
from viewlab.video.sequence import Sequence, open_sequence


def measure(
    reference: Sequence | PathArgument, test: Sequence | PathArgument, *, frames: int | None = None
) -> dict[str, float]:
    """The mean PSNR over the pictures in dB, as `psnr_y`, and `psnr_u` and `psnr_v` with chroma."""
    return psnr_by_name(sequence_psnr(as_sequence(reference, frames), as_sequence(test, frames)))


def as_sequence(source: Sequence | PathArgument, frames: int | None) -> Sequence:
    sequence = source if isinstance(source, Sequence) else open_sequence(source)
    return sequence if frames is None else sequence.first(frames)
