"""What the encoder's choices must achieve, whatever they are."""

import numpy as np
import pytest

from helpers.clips import digests
from helpers.coding import encode, made_up_clip, settings_of
from viewlab.codecs.streams import decode
from viewlab.metrics.psnr import psnr
from viewlab.support.errors import InputError
from viewlab.video.frame import Frame
from viewlab.video.sequence import Sequence


@pytest.mark.parametrize("condition", ["random-access", "low-delay", "all-intra"])
def test_any_number_of_threads_gives_the_same_bytes(condition):
    sequence = made_up_clip("scene", 168, 104, 11)
    settings = settings_of(condition, preset="fast", ctu_size=32)
    streams = {encode(sequence, settings, threads=threads)[0] for threads in (1, 2, 8)}
    assert len(streams) == 1


def test_a_failure_on_a_thread_reaches_the_caller():
    sequence = made_up_clip("scene", 64, 64, 3)
    with pytest.raises(ValueError, match="delta QP"):
        encode(sequence, settings_of(), threads=2, qp_offsets=lambda _: np.zeros((1, 1), np.int8))


def test_six_qp_steps_cost_six_decibels():
    """The closed form for a quantiser whose step doubles, on a source much wider than the step."""
    sequence = made_up_clip("noise", 64, 64, 1, bit_depth=10)
    (fine,), (coarse,) = (encode(sequence, settings_of("all-intra", qp=qp))[1] for qp in (10, 16))
    source = next(sequence.frames())
    loss = psnr(source, fine.reconstruction)[0] - psnr(source, coarse.reconstruction)[0]
    assert loss == pytest.approx(6.02, abs=0.4)


@pytest.mark.parametrize("preset", ["reference", "fast"])
def test_a_large_shift_is_found(preset):
    still = next(made_up_clip("scene", 256, 128, 1).frames())
    grain = np.random.default_rng(0).integers(0, 16, (128, 256), np.uint8)
    luma = still.planes[0] // 2 + grain
    frames = [Frame([luma[y : y + 96, x : x + 192].copy()]) for x, y in [(0, 0), (21, 6)]]
    settings = settings_of("low-delay-p", qp=22, preset=preset)
    first, second = encode(Sequence.from_frames(frames, 25), settings)[1]
    assert len(second.data) < len(first.data) / 4


def test_sao_with_small_ctus_passes_the_streams_own_hashes():
    stream, pictures = encode(made_up_clip("scene", 96, 64, 5), settings_of(qp=22, ctu_size=16))
    assert sum(picture.tool_samples["sao"] for picture in pictures) > 0
    decoded = digests(picture.frame for picture in decode(stream))
    assert decoded == digests(picture.reconstruction for picture in pictures)


def test_usage_is_counted_for_the_tools_that_are_on():
    sequence = made_up_clip("graphics", 96, 64, 9)
    pictures = encode(sequence, settings_of(qp=22, tools={"sao": False}))[1]
    for tool in ("amp", "tmvp", "transform_skip"):
        assert 0 < sum(picture.tool_samples[tool] for picture in pictures) < 9 * 96 * 64
    assert "sao" not in pictures[0].tool_samples


def test_an_odd_size_is_refused_by_name():
    planes = [np.zeros(shape, np.uint8) for shape in [(9, 9), (5, 5), (5, 5)]]
    with pytest.raises(InputError, match=r"odd-one.*9x9"):
        encode(Sequence.from_frames([Frame(planes)], 25, name="odd-one"), settings_of())
