"""The VVC encoder, our decoder, FFmpeg and perhaps VTM's decoder rebuild the same samples."""

import hashlib
import math
import os
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import pytest

from helpers.clips import digests
from helpers.coding import made_up_clip
from helpers.manual import ROOT
from helpers.vvc_coding import (
    SWITCHES,
    assert_all_agree,
    drawn_case,
    drawn_qp,
    drawn_tools,
    encode_vvc,
    vvc_settings,
    without_chroma,
)
from viewlab.codecs.streams import decode

SWEEP_LENGTH = int(os.environ.get("VIEWLAB_SWEEP", 8))


@pytest.mark.parametrize("seed", range(SWEEP_LENGTH))
def test_a_sweep_over_conditions_sizes_qps_and_tools(seed):
    assert_all_agree(*drawn_case(seed))


@pytest.mark.parametrize("seed", range(SWEEP_LENGTH))
def test_a_sweep_with_wrapped_candidates_on_any_number_of_threads(seed):
    sequence, settings = drawn_case(1000 + seed, wraparound_mc=True, wraparound_mvp=True)
    padding = 8 * (seed % 2 and sequence.format.width >= settings.ctu_size + 24)
    stream, _ = assert_all_agree(sequence, settings, side_padding=padding)
    assert encode_vvc(sequence, settings, side_padding=padding, threads=3)[0] == stream


def test_a_sweep_of_128_has_every_qp_and_every_allowed_pair_of_switches():
    assert {drawn_qp(seed) for seed in range(128)} == set(range(64))
    rows = [drawn_tools(seed) for seed in range(128) if seed % 5]
    met = {pair for row in rows for pair in combinations(row.items(), 2)}
    needs = sum(len(tool.needs) for tool in SWITCHES)
    assert len(met) == 4 * math.comb(len(SWITCHES), 2) - needs


@pytest.mark.parametrize("bit_depth", [8, 10])
def test_pictures_without_chroma_whose_sides_are_no_multiples_of_eight(bit_depth):
    sequence = without_chroma(made_up_clip("scene", 46, 26, 3))
    _, pictures = assert_all_agree(sequence, vvc_settings(bit_depth=bit_depth))
    assert [plane.shape for plane in pictures[0].reconstruction.planes] == [(26, 46)]
    assert pictures[0].tool_samples.keys().isdisjoint({"cclm", "ccalf", "joint_cbcr"})


def test_decoding_may_start_at_a_cra_picture():
    settings = vvc_settings(qp=22, intra_period=4)
    _, pictures = encode_vvc(made_up_clip("scene", 64, 48, 8), settings)
    coded = [pictures[index] for index in (4, 2, 1, 3, 6, 5, 7)]
    trailing = digests(picture.reconstruction for picture in pictures[4:])
    for kept in (coded, [picture for picture in coded if picture.index >= 4]):
        stream = b"".join(picture.data for picture in kept)
        assert digests(picture.frame for picture in decode(stream)) == trailing


@pytest.mark.parametrize("condition", ["jvet-random-access", "jvet-low-delay"])
def test_threads_give_the_same_bytes(condition):
    sequence = made_up_clip("scene", 72, 72, 6)
    settings = vvc_settings(condition, ctu_size=32, qp=27)
    assert encode_vvc(sequence, settings, threads=3)[0] == encode_vvc(sequence, settings)[0]


def sweep_digest(seeds):
    streams = (encode_vvc(*drawn_case(seed))[0] for seed in seeds)
    return hashlib.sha256(b"".join(streams)).hexdigest()


def test_the_portable_kernels_give_the_same_bytes():
    seeds = range(0, SWEEP_LENGTH, 7)
    program = (
        "from test_vvc_agreement import sweep_digest\n"
        "from viewlab.kernels.dsp.table import active_path\n"
        f"print(active_path(), sweep_digest({seeds}))"
    )
    portable = subprocess.run(
        [sys.executable, "-c", program],
        cwd=Path(__file__).parent,
        env=os.environ | {"VIEWLAB_SIMD": "none", "PYTHONPATH": str(ROOT / "tests")},
        capture_output=True,
        text=True,
        check=True,
    )
    assert portable.stdout.split() == ["portable", sweep_digest(seeds)]
