"""Target rates, on modelled rate curves and on real streams."""

import random
from fractions import Fraction

import pytest

import viewlab
from helpers.coding import ffmpeg_digests, made_up_clip
from helpers.views import made_up_views
from viewlab.codecs.common.rate_search import RateSearch
from viewlab.support.errors import InputError


def modelled_clip(draw):
    """Its rate falls with QP, in one step for each picture, and a little with lambda."""
    sizes = [draw.choice([10_000, 1_000_000])] + [draw.randint(100, 20_000) for _ in range(16)]
    fall = draw.uniform(0.08, 0.25)

    def count_bits(point):
        qps = (int(point.qp) + point.rounds_up(index) for index in range(len(sizes)))
        total = sum(size * (1 - fall) ** (qp - 30) for size, qp in zip(sizes, qps, strict=True))
        return round(total * 0.96 ** float(point.lambda_shift))

    return count_bits, sum(sizes) * (1 - fall) ** draw.uniform(-20, 15)


@pytest.mark.parametrize("seed", range(40))
def test_the_search_lands_on_any_staircase(seed):
    count_bits, target = modelled_clip(random.Random(seed))
    point = RateSearch(Fraction(target), 30, 51).settle(count_bits)
    assert count_bits(point) == pytest.approx(target, rel=0.011)


@pytest.mark.parametrize(
    ("condition", "kbps", "tools"),
    [
        ("random-access", 20, {}),
        ("random-access", 150, {"adaptive_qp": True, "temporal_filter": True}),
        ("low-delay", 60, {}),
        ("low-delay-p", 12.5, {}),
        ("all-intra", 300, {}),
    ],
)
def test_a_clip_lands_on_its_target(condition, kbps, tools, tmp_path):
    settings = {"preset": "fast", "tools": tools}
    there = list(made_up_clip("scene", 96, 64, 30).frames())
    clip = viewlab.Sequence.from_frames(there + there[::-1], 25)
    result = viewlab.encode(
        clip, tmp_path / "out.hevc", condition=condition, kbps=kbps, settings=settings
    )
    assert result.kbps == pytest.approx(kbps, rel=0.02)


def test_the_target_is_for_all_layers_which_keep_their_offsets(tmp_path):
    views = made_up_views(2, 64, 48, 9)
    result = viewlab.encode(views, tmp_path / "out.hevc", condition="jct3v", kbps=120)
    assert result.kbps == pytest.approx(120, rel=0.02)
    qps = {(picture.layer, picture.index): picture.qp for picture in result.pictures}
    assert {qps["texture1", index] - qps["texture0", index] for index in range(9)} == {3}


def test_threads_change_no_byte_of_a_standard_stream(tmp_path):
    clip, options = (
        made_up_clip("graphics", 96, 80, 9),
        {"kbps": 200, "settings": {"preset": "fast"}},
    )
    result = viewlab.encode(clip, tmp_path / "three.hevc", threads=3, **options)
    viewlab.encode(clip, tmp_path / "one.hevc", **options)
    assert (stream := (tmp_path / "one.hevc").read_bytes()) == (
        tmp_path / "three.hevc"
    ).read_bytes()
    assert ffmpeg_digests(stream) == [picture.md5 for picture in result.pictures]


def test_a_qp_and_a_rate_together_are_refused(tmp_path):
    with pytest.raises(InputError, match="not both"):
        viewlab.encode(made_up_clip("noise", 16, 16, 1), tmp_path / "out.hevc", qp=30, kbps=100)
