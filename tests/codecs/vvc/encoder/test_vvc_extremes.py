"""VVC's search settings at the ends of their ranges, on pictures at the ends of theirs."""

import os
import random

import pytest

from helpers.coding import made_up_clip, settings_of
from helpers.extremes import PATTERNS, drawn_ends, ends, pattern_frames
from helpers.vvc_coding import CONDITIONS, assert_all_agree, drawn_tools
from viewlab.settings.vvc_search import VvcSearchSettings
from viewlab.video.sequence import Sequence

SIZES = ((2, 2), (8, 2), (2, 130), (138, 2), (8, 8), (18, 10), (40, 24), (66, 34))
SWEEP_LENGTH = int(os.environ.get("VIEWLAB_SWEEP", 12))


def extreme_case(seed):
    draw = random.Random(seed)
    size, bit_depth = draw.choice(SIZES), draw.choice([8, 10])
    tools = drawn_tools(seed) if draw.random() < 0.5 else {"ibc": True, "bdpcm": True}
    settings = settings_of(
        draw.choice(CONDITIONS),
        qp=draw.choice([0, 63, draw.randint(0, 63)]),
        cb_qp_offset=draw.choice([0, -12, 12]),
        cr_qp_offset=draw.choice([0, -12, 12]),
        tools=tools | {"wraparound_mc": size[0] > 136},
        search={"vvc": drawn_ends(draw, VvcSearchSettings, draw.choice([0.1, 0.5, 1]))},
    )
    if draw.random() < 0.4:
        return made_up_clip(draw.choice(["scene", "graphics"]), *size, 3, bit_depth, seed), settings
    frames = pattern_frames(draw.choice(PATTERNS), size, 3, bit_depth, seed)
    return Sequence.from_frames(frames, 25), settings


@pytest.mark.parametrize("seed", range(SWEEP_LENGTH))
def test_a_sweep_over_the_ends_of_every_search_setting(seed):
    assert_all_agree(*extreme_case(seed))


def test_the_sweep_knows_both_ends_of_every_search_setting():
    assert {len(ends(VvcSearchSettings, name)) for name in VvcSearchSettings.model_fields} == {2}
