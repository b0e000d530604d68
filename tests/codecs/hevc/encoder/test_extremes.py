"""Settings at the ends of their ranges, on pictures at the ends of theirs."""

import os
import random
from functools import cache

import numpy as np
import pytest

from helpers.coding import encode, settings_of
from helpers.extremes import drawn_ends, ends, pattern_frames, pattern_views
from helpers.foreign_streams import joined, nal_units
from helpers.views import decoded_layers, ffmpeg_views, made_up_views, reconstructed_layers
from viewlab.metrics.psnr import psnr
from viewlab.settings.gop_table import GopRow, GopTable
from viewlab.settings.multiview import MultiviewSettings
from viewlab.settings.plugins.tools import MAX_QP_OFFSET
from viewlab.settings.schema import Settings
from viewlab.settings.search import HevcSearchSettings
from viewlab.settings.tools import tools_in
from viewlab.support.errors import InputError
from viewlab.video.sequence import Sequence

CONDITIONS = ("random-access", "low-delay", "low-delay-p", "all-intra", "jct3v")
SIZES = ((2, 2), (8, 2), (2, 130), (130, 2), (8, 8), (18, 10), (64, 64), (66, 66))
HEVC_LIMITS = {"ctu_size": 64, "merge_candidates": 5}
SWEEP_LENGTH = int(os.environ.get("VIEWLAB_SWEEP", 32))


def drawn_tools(draw, multiview):
    """None, some or all of the research tools, as far as the layers let them act."""
    chance = draw.choice([0, 0, 0.5, 1])
    acting = {"all", "depth"} if multiview["depth"] else {"all"}
    if multiview["views"] > 1 and multiview.get("structure") != "simulcast":
        acting.add("dependent texture")
    tools = {
        tool.name: draw.random() < (chance if tool.kind == "research" else 0.6)
        for tool in tools_in("hevc")
        if tool.layers in acting and (multiview["depth"] or tool.reads_depth_when is not True)
    }
    if "disparity" in tools:
        has_own_depth = multiview["depth"] and multiview.get("order") == "depth_first"
        tools["disparity"] = draw.choice(["zero", "global", "nbdv", *["depth"] * has_own_depth])
    for tool in tools_in("hevc"):
        if tools.get(tool.name) is True:
            tools |= {need.key.removeprefix("tools."): need.value for need in tool.needs}
    return tools


@cache
def gop_rows(condition):
    return settings_of(condition).gop.pictures


def drawn_gop(draw, condition, chance):
    structural, rows = ("position", "temporal_id"), gop_rows(condition)
    pictures = [row.model_dump() | drawn_ends(draw, GopRow, chance, structural) for row in rows]
    return drawn_ends(draw, GopTable, chance) | {"pictures": pictures}


def drawn_settings(draw):
    condition, chance = draw.choice(CONDITIONS), draw.choice([0.1, 0.5, 1])
    values = drawn_ends(draw, Settings, chance, ("kbps", "intra_period"))
    values["qp"] = draw.choice([0, 51, draw.randint(0, 51)])
    values["intra_period"] = draw.choice([0, 0, 1, 2, 10_000_000])
    values |= {key: min(values[key], most) for key, most in HEVC_LIMITS.items() if key in values}
    if "qp_group_size" in values:
        values["qp_group_size"] = min(values["qp_group_size"], values.get("ctu_size", 64))
    multiview = drawn_ends(draw, MultiviewSettings, chance)
    multiview |= {"views": draw.choice([1, 1, 2, 3]), "depth": draw.random() < 0.4}
    return settings_of(
        condition,
        **values,
        multiview=multiview,
        gop=drawn_gop(draw, condition, draw.choice([0, chance])),
        search=drawn_ends(draw, HevcSearchSettings, draw.choice([0.1, 0.5, 1])),
        tools=drawn_tools(draw, multiview),
    )


def extreme_case(seed):
    draw = random.Random(seed)
    settings, size, bit_depth = drawn_settings(draw), draw.choice(SIZES), draw.choice([8, 10])
    count = draw.choice([1, 2, 3] if min(size) > 32 else [1, 3, 10])
    views = settings.multiview.views
    if draw.random() < 0.25:
        return made_up_views(views, *size, count, "graphics", bit_depth, seed), settings
    return pattern_views(draw, views, size, count, bit_depth, draw.random() < 0.9), settings


def assert_decoders_agree(sequence, settings, **options):
    stream, pictures = encode(sequence, settings, **options)
    expected = reconstructed_layers(pictures)
    assert len(expected["texture0"]) == sequence.frame_count
    assert decoded_layers(stream) == expected
    is_standard = not any(
        settings.tools.is_on(of.name) for of in tools_in("hevc") if of.kind == "research"
    )
    # FFmpeg is no judge of SAO with 16x16 CTUs; see test_agreement.py.
    if is_standard and not (settings.tools.sao and settings.ctu_size == 16):
        if list(expected) == ["texture0", "depth0"]:  # FFmpeg 9.1 would take the depth for alpha
            stream = joined(unit for unit in nal_units(stream) if not unit.nuh_layer_id)
        assert ffmpeg_views(stream, 1)["texture0"] == expected["texture0"]
    return pictures


def qp_map(sequence, settings, choices):
    group, format = settings.qp_group_size, sequence.format
    shape = -(-format.height // group), -(-format.width // group)
    return lambda plan: np.random.default_rng(plan.index).choice(np.int8(choices), shape)


@pytest.mark.parametrize("seed", range(SWEEP_LENGTH))
def test_a_sweep_over_the_ends_of_every_setting(seed):
    sequence, settings = extreme_case(seed)
    choices = [[], [-MAX_QP_OFFSET], [MAX_QP_OFFSET], [-MAX_QP_OFFSET, MAX_QP_OFFSET]][seed % 4]
    offsets = qp_map(sequence, settings, choices) if choices and settings.qp_group_size else None
    assert_decoders_agree(sequence, settings, threads=1 + (seed % 3 == 0), qp_offsets=offsets)


def test_the_sweep_knows_both_ends_of_every_search_setting():
    assert {len(ends(HevcSearchSettings, name)) for name in HevcSearchSettings.model_fields} == {2}


def dearest_bits(**values):
    """The highest lambda that the settings allow, and the highest weight of chroma."""
    row = {"position": 1, "references": [-1], "lambda_factor": 10}
    gop = {"intra_lambda_factor": 10, "pictures": [row]}
    return settings_of("low-delay", qp=51, cb_qp_offset=-12, cr_qp_offset=-12, gop=gop, **values)


@pytest.mark.parametrize(
    "floor", [name for name in HevcSearchSettings.model_fields if "floor" in name]
)
def test_the_highest_floor_still_splits_a_cu_that_crosses_the_edge(floor):
    settings = dearest_bits(search={floor: max(ends(HevcSearchSettings, floor))})
    clip = Sequence.from_frames(pattern_frames("noise", (72, 8), 2, bit_depth=10), 25)
    assert_decoders_agree(clip, settings)


@pytest.mark.parametrize("pattern", ["speckle", "flashes"])
@pytest.mark.parametrize("adaptive_qp", [False, True])
def test_the_highest_costs_still_choose_a_sound_coding(pattern, adaptive_qp):
    frames = pattern_frames(pattern, (64, 64), 3, bit_depth=10)
    clip = Sequence.from_frames(frames, 25)
    settings = dearest_bits(qp_group_size=64, tools={"adaptive_qp": adaptive_qp})
    offsets = qp_map(clip, settings, [-MAX_QP_OFFSET])
    pictures = assert_decoders_agree(clip, settings, qp_offsets=offsets)
    for frame, picture in zip(frames, pictures, strict=True):
        assert min(psnr(frame, picture.reconstruction)[1:]) > 10


@pytest.mark.parametrize("bit_depth", [8, 10])
def test_the_qp_may_leap_any_distance_from_group_to_group(bit_depth):
    qps = np.ravel([(0, qp) for qp in range(52)])
    clip = Sequence.from_frames(pattern_frames("speckle", (8 * len(qps), 8), 1, bit_depth), 25)
    settings = settings_of("all-intra", qp=26, qp_group_size=8, preset="fast")
    assert_decoders_agree(clip, settings, qp_offsets=lambda plan: np.int8([qps - plan.qp]))


def test_one_column_cannot_wrap_around():
    clip = Sequence.from_frames(pattern_frames("noise", (1, 8), 2, has_chroma=False), 25)
    assert_decoders_agree(clip, settings_of())
    with pytest.raises(InputError, match="wraparound_mc needs pictures that are at least 2"):
        encode(clip, settings_of(tools={"wraparound_mc": True}))
