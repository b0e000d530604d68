"""The encoder, our decoder and FFmpeg rebuild the same samples."""

import hashlib
import io
import itertools
import math
import os
import random
import subprocess
import sys
from pathlib import Path

import av
import numpy as np
import pytest
from av.video.frame import PictureType

from helpers.coding import KINDS, assert_all_agree, encode, made_up_clip, settings_of
from helpers.manual import ROOT
from helpers.views import decoded_layers, made_up_views, reconstructed_layers
from viewlab.settings.tools import tools_in
from viewlab.video.frame import Frame
from viewlab.video.sequence import Sequence, open_sequence

CONDITIONS = ("random-access", "low-delay", "low-delay-p", "all-intra")
SWITCHES = [tool.name for tool in tools_in("hevc") if not tool.choices]
STANDARD_TOOLS = [tool.name for tool in tools_in("hevc") if tool.kind == "standard"]
SWEEP_LENGTH = int(os.environ.get("VIEWLAB_SWEEP", 52))  # one for each QP


def sweep_case(seed):
    draw = random.Random(seed)
    ctu_size = draw.choice([16, 32, 64, 64])
    tools = {name: draw.random() < 0.75 for name in STANDARD_TOOLS}
    # FFmpeg is no judge of SAO with 16x16 CTUs: it fails the hashes of streams that HM passes.
    tools["sao"] &= ctu_size > 16
    settings = settings_of(
        draw.choice(CONDITIONS),
        preset=draw.choice(["reference", "fast"]),
        qp=seed % 52,
        ctu_size=ctu_size,
        max_transform_depth=draw.randint(1, 3),
        merge_candidates=draw.randint(1, 5),
        cb_qp_offset=draw.choice([0, 0, -12, 5]),
        cr_qp_offset=draw.choice([0, 0, 12, -3]),
        refresh=draw.choice(["cra", "idr"]),
        tools=tools,
        **draw.choice([{}, {"intra_period": draw.randint(1, 12)}]),
    )
    size = 2 * draw.randint(1, 75), 2 * draw.randint(1, 45)
    kind = draw.choice(("scene", *KINDS))
    count = draw.randint(1, 4 if kind == "noise" else 19)
    return made_up_clip(kind, *size, count, draw.choice([8, 10]), seed), settings


def sweep_digest(seeds):
    streams = (encode(*sweep_case(seed))[0] for seed in seeds)
    return hashlib.sha256(b"".join(streams)).hexdigest()


@pytest.mark.parametrize("seed", range(SWEEP_LENGTH))
def test_a_sweep_over_conditions_sizes_qps_depths_and_tools(seed):
    assert_all_agree(*sweep_case(seed))


@pytest.mark.parametrize("pair", list(itertools.combinations(STANDARD_TOOLS, 2)), ids="-".join)
def test_every_pair_of_tools_switched_off(pair):
    settings = settings_of(qp=27, tools=dict.fromkeys(pair, False))
    assert_all_agree(made_up_clip("scene", 72, 40, 9), settings)


def switch_rows():
    """Seeded rows of switches, until every two have met in each state that their needs allow."""
    draw = random.Random(0)
    needs = [
        (tool.name, need.key)
        for tool in tools_in("hevc")
        for need in tool.needs
        if need.value is True
    ]

    def drawn():
        on = {f"tools.{name}" for name in SWITCHES if draw.random() < 0.5}
        on |= {needed for name, needed in needs if f"tools.{name}" in on}
        return tuple((name, f"tools.{name}" in on) for name in SWITCHES)

    pairs = {row: set(itertools.combinations(row, 2)) for row in (drawn() for _ in range(100))}
    unmet, rows = set().union(*pairs.values()), []
    assert len(unmet) == 4 * math.comb(len(SWITCHES), 2) - len(needs)
    while unmet:
        rows.append(max(pairs, key=lambda row: len(pairs[row] & unmet)))
        unmet -= pairs[rows[-1]]
    return list(map(dict, rows))


@pytest.mark.parametrize("tools", switch_rows())
def test_every_pair_of_switches_research_tools_included(tools):
    settings = settings_of("jct3v", preset="fast", tools=tools)
    stream, pictures = encode(made_up_views(2, 72, 40, 9), settings)
    assert decoded_layers(stream) == reconstructed_layers(pictures)


@pytest.mark.parametrize("condition", ["low-delay", "random-access", "jct3v"])
@pytest.mark.parametrize(("period", "intra"), [(8, [0, 8, 16]), (12, [0, 12])])
def test_intra_pictures_keep_their_period_whatever_the_gop(condition, period, intra):
    settings = settings_of(condition, preset="fast", intra_period=period)
    stream, _ = assert_all_agree(made_up_clip("scene", 32, 16, 17), settings)
    with av.open(io.BytesIO(stream), format="hevc") as container:
        kinds = [frame.pict_type for frame in container.decode(video=0)]
    assert [index for index, kind in enumerate(kinds) if kind == PictureType.I] == intra


@pytest.mark.parametrize(("condition", "qp"), list(zip(CONDITIONS, (32, 22, 40, 12), strict=True)))
def test_a_real_ten_bit_clip_whose_height_is_no_multiple_of_eight(data_dir, condition, qp):
    sequence = open_sequence(data_dir / "sparks_480x270_60fps_10bit.yuv")
    assert_all_agree(sequence, settings_of(condition, qp=qp))


@pytest.mark.parametrize("group_size", [8, 16, 32, 64])
@pytest.mark.parametrize(("qp", "bit_depth"), [(3, 10), (30, 8), (48, 8)])
def test_a_qp_that_changes_from_group_to_group(group_size, qp, bit_depth):
    sequence = made_up_clip("scene", 136, 72, 5, bit_depth)
    settings = settings_of(qp=qp, qp_group_size=group_size)
    shape = -(-72 // group_size), -(-136 // group_size)

    def offsets(plan):
        return np.random.default_rng(plan.index).integers(-12, 13, shape, np.int8)

    stream, _ = assert_all_agree(sequence, settings, qp_offsets=offsets)
    assert stream != encode(sequence, settings)[0]


@pytest.mark.parametrize("condition", CONDITIONS)
def test_pictures_without_chroma(condition):
    frames = made_up_clip("scene", 72, 40, 9).frames()
    sequence = Sequence.from_frames([Frame(frame.planes[:1]) for frame in frames], 25)
    assert_all_agree(sequence, settings_of(condition, qp=27))


def test_the_portable_kernels_give_the_same_bytes():
    seeds = range(0, 52, 5)
    program = (
        "from test_agreement import sweep_digest\n"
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
