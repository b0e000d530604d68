"""Streams over combinations of the research tools, which every later release must decode."""

import json
import zipfile
from itertools import combinations
from pathlib import Path

import pytest

import viewlab
from helpers.pinning import CASES, DEPTH_TOOLS, MOTION_TOOLS, VIEW_TOOLS, pictures_md5

ARCHIVE = zipfile.Path(Path(__file__).parent / "pinned" / "research-tools.zip")
RECORDED = json.loads((ARCHIVE / CASES).read_text())
TOOLS = (*VIEW_TOOLS, *DEPTH_TOOLS, *MOTION_TOOLS, "ddv", "depth_refinement", "wraparound_mvp")


def stream_of(case):
    return (ARCHIVE / case["stream"]).read_bytes()


@pytest.mark.parametrize("part", range(4))
def test_each_stream_gives_its_pictures(part):
    cases = RECORDED[part::4]
    assert [of["stream"] for of in cases if pictures_md5(stream_of(of)) != of["md5"]] == []


def test_every_pair_of_tools_is_used_together_in_some_stream():
    unmet = set(combinations(TOOLS, 2))
    for case in RECORDED:
        switches = case["settings"]["tools"]
        if any(switches.get(first) and switches.get(second) for first, second in unmet):
            pictures = list(viewlab.inspect(stream_of(case)))
            used = [tool for tool in TOOLS if any(len(of.blocks_using(tool)) for of in pictures)]
            unmet.difference_update(combinations(used, 2))
    assert unmet == set()
