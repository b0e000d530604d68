"""Lets the VVC decoder carry on after noise that lacks its end marks, as `forgiving` does."""

import random
from contextlib import contextmanager
from unittest.mock import patch

from viewlab.kernels.vvc.coding import PictureDecoder, PictureState

_MOST_CTUS = 64  # a larger picture would take the time of many runs
# Noise may take any number of bits for a CTU, so each slice gets a reserve.
# No arithmetic code may start with 0xFF.
_RESERVE = random.Random(0).randbytes(1 << 15).replace(b"\xff", b"")


class _State(PictureState):
    def __init__(self, picture, maps, sequence, parameters, column_bounds, row_bounds, *rest):
        super().__init__(picture, maps, sequence, parameters, column_bounds, row_bounds, *rest)
        self.has_wavefronts = sequence["sps_entropy_coding_sync_enabled_flag"]
        self.ctu_count = column_bounds[-1] * row_bounds[-1]


class _Decoder(PictureDecoder):
    """It draws nothing at random, so that it does the same on any thread."""

    def __init__(self, state, **options):
        super().__init__(state, **options)
        self._state = state

    def decode_slice(self, parameters, regions, references, sets, data):
        """The kernel stops at the first missing mark. What is left then becomes a further slice."""
        if self._state.ctu_count > _MOST_CTUS:
            return super().decode_slice(parameters, regions, references, sets, data)
        data += _RESERVE
        while regions:
            try:
                return super().decode_slice(parameters, regions, references, sets, data)
            except ValueError as error:
                if "end mark" not in str(error):
                    raise
            bits = self.ctu_bits()
            regions, data = list(self._undecoded(regions, bits)), _RESERVE[bits.sum() % 4096 :]
        return None

    def _undecoded(self, regions, bits):
        """A tile or wavefront that was begun is whole, and its first CTU has taken some bits."""
        for left, top, right, bottom in regions:
            starts = range(top, bottom) if self._state.has_wavefronts else [top]
            for row in [row for row in starts if not bits[row, left]][:1]:
                yield left, row, right, bottom


@contextmanager
def forgiving_slices():
    with (
        patch("viewlab.codecs.vvc.syntax.kernel_parameters.PictureState", _State),
        patch("viewlab.codecs.vvc.decoder.reconstruction.PictureDecoder", _Decoder),
    ):
        yield
