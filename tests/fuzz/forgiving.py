"""Lets the readers carry on after noise that does not end where it should.

Noise nearly always lacks the right end marks, and nothing else. An encoder could code the same
decisions with those marks, so filters, later pictures and other layers must cope with them too.
"""

from contextlib import contextmanager, suppress
from unittest.mock import patch

from fuzz.damage import noise
from viewlab.codecs.hevc.syntax.kernel_parameters import blank_picture
from viewlab.kernels.hevc.coding import PictureDecoder
from viewlab.kernels.studies.hybrid import read_field

_DATA_FAULTS = ("slice data", "end mark", "arithmetic code", "too large", "QP delta")
_MOST_CTUS = 64  # a larger picture would take the time of many runs


@contextmanager
def forgiving_slices(draw):
    ctu_counts = []

    def counting_ctus(sps, *arguments, **options):
        ctu_counts.append(sps.width_in_ctus * sps.height_in_ctus)
        return blank_picture(sps, *arguments, **options)

    class Decoder(PictureDecoder):
        def decode_slice_segment(self, parameters, references, data):
            self.last = parameters, references
            try:
                super().decode_slice_segment(parameters, references, data)
            except ValueError as error:
                is_data_fault = any(words in str(error) for words in _DATA_FAULTS)
                if ctu_counts[-1] > _MOST_CTUS or not is_data_fault:
                    raise

        def finish(self):
            """Further slices of noise fill the picture. Only the right address is accepted."""
            parameters, references = self.last
            for address in 2 * list(range(min(ctu_counts[-1], _MOST_CTUS))):
                with suppress(ValueError):
                    return super().finish()
                own = {
                    "slice_segment_address": address,
                    "dependent_slice_segment_flag": draw.random() < 0.5,
                }
                with suppress(ValueError):
                    super().decode_slice_segment(parameters | own, references, noise(draw, 400))
            return super().finish()

    module = "viewlab.codecs.hevc.decoder.reconstruction"
    with (
        patch(f"{module}.PictureDecoder", Decoder),
        patch(f"{module}.blank_picture", counting_ctus),
    ):
        yield


def forgiving_fields():
    def read(data, field, previous, models, has_detail):
        with suppress(ValueError):
            return read_field(data, field, previous, models, has_detail)
        return models

    return patch("viewlab.studies.hybrid.receiver.read_field", read)
