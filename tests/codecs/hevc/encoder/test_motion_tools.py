"""The motion tools of H.266 and the wrap-around tools, through encoder and decoder."""

import os
import random

import numpy as np
import pytest
import yaml
from scipy import ndimage

import viewlab
from helpers.clips import digests
from helpers.coding import KINDS, encode, made_up_clip, settings_of
from viewlab.codecs.streams import decode
from viewlab.video.frame import Frame
from viewlab.video.sequence import Sequence
from viewlab.video.writers import open_writer

pytestmark = pytest.mark.usefixtures("no_report")

VVC_TOOLS = ("hmvp", "pairwise", "affine", "sbtmvp")
WRAP_AROUND = {"wraparound_mc": True, "wraparound_mvp": True}


def checked_encode(sequence, settings, **options):
    stream, pictures = encode(sequence, settings, **options)
    decoded = digests(picture.frame for picture in decode(stream))
    assert decoded == digests(picture.reconstruction for picture in pictures)
    return pictures


def inter_bytes(pictures):
    return sum(len(picture.data) for picture in pictures[1:])


def smooth_noise(shape):
    noise = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=shape), 1.5, mode="wrap")
    return 128 + 40 * noise / noise.std()


def clip_of(lumas):
    frames = [Frame([np.clip(luma, 0, 255).astype(np.uint8)]) for luma in lumas]
    return Sequence.from_frames(frames, 25)


@pytest.mark.parametrize("seed", range(int(os.environ.get("VIEWLAB_SWEEP", 15))))
def test_encoder_and_decoder_agree_in_a_sweep(seed):
    draw = random.Random(seed)
    tools = {name: draw.random() < 0.7 for name in (*VVC_TOOLS, "wraparound_mc")}
    tools["wraparound_mvp"] = tools["wraparound_mc"] and draw.random() < 0.7
    settings = settings_of(
        draw.choice(["random-access", "low-delay", "low-delay-p"]),
        preset=draw.choice(["reference", "fast"]),
        qp=draw.randint(15, 45),
        ctu_size=draw.choice([16, 32, 64]),
        merge_candidates=draw.randint(1, 5),
        tools=tools,
    )
    size = 2 * draw.randint(10, 70), 2 * draw.randint(4, 40)
    kind = draw.choice(("scene", *KINDS))
    sequence = made_up_clip(kind, *size, 3 if kind == "noise" else 7, draw.choice([8, 10]), seed)
    checked_encode(sequence, settings, side_padding=draw.choice([0, 8]), threads=1 + seed % 2)


def test_threads_change_no_byte():
    tools = dict.fromkeys(VVC_TOOLS, True) | WRAP_AROUND
    settings = settings_of(preset="fast", ctu_size=32, tools=tools)
    sequence = made_up_clip("graphics", 136, 96, 5)
    assert encode(sequence, settings)[0] == encode(sequence, settings, threads=4)[0]


def test_affine_motion_follows_a_rotation():
    still = smooth_noise((192, 192))
    turned = (ndimage.rotate(still, 2 * index, reshape=False) for index in range(5))
    sequence = clip_of(luma[32:-32, 32:-32] for luma in turned)
    plain, affine = (
        checked_encode(sequence, settings_of("low-delay-p", qp=27, tools={"affine": is_on}))
        for is_on in (False, True)
    )
    assert inter_bytes(affine) < 0.8 * inter_bytes(plain)
    assert affine[1].tool_samples["affine"] > 128 * 128 / 2


def run_on_panorama(folder, turn, qps):
    scene = {"name": "courtyard", "turn": turn, "motion": 0}
    descriptor = {"projection": "erp", "size": "256x128", "fps": 30, "frames": 17, "scene": scene}
    experiment = {
        "condition": "jvet-360",
        "sequences": ["panorama.yaml"],
        "qp": qps,
        "settings": {"preset": "fast"},
        "variants": {"anchor": {}, "wrapped": {"tools": WRAP_AROUND}},
    }
    (folder / "panorama.yaml").write_text(yaml.safe_dump(descriptor))
    # Rendered once, instead of in every job.
    clip = viewlab.open_sequence(folder / "panorama.yaml")
    with open_writer(folder / "clip.y4m", clip.format) as writer:
        for frame in clip.frames():
            writer.write(frame)
    (folder / "panorama.yaml").write_text("{projection: erp, views: [{texture: clip.y4m}]}")
    (folder / "experiment.yaml").write_text(yaml.safe_dump(experiment))
    return viewlab.run_experiment(folder / "experiment.yaml", folder / "out", jobs=1)


def test_wrap_around_saves_on_a_panorama_that_only_turns(tmp_path):
    results = run_on_panorama(tmp_path, 2, [22, 27, 32, 37])
    assert results.bd_rate("wrapped", measure="e2e_ws_y") < -5


def test_wrapped_candidates_are_chosen_where_bands_turn_at_different_speeds(tmp_path):
    results = run_on_panorama(tmp_path, [2, -3, 1, -1, 4, -2], [27])
    assert results.points[-1].result.tool_usage["wraparound_mvp"] > 0.001


def test_the_bits_of_the_ctus_add_up_to_the_slice_data():
    stream, _ = encode(made_up_clip("noise", 136, 72, 2), settings_of("low-delay", qp=22))
    picture = list(decode(stream))[1]
    assert picture.ctu_bits.shape == (2, 3)
    assert 0 < picture.bits - picture.ctu_bits.sum() < 8 * 16
