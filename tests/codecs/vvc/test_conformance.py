"""The official conformance streams decode to their published MD5s.

Only the small ones run, unless VIEWLAB_CONFORMANCE is `all`, as in `make conformance`.
"""

import os
import subprocess
import sys
from math import prod
from pathlib import Path

import pytest

from helpers.conformance import RUNS_ALL, listed_streams, output_md5

STREAMS = listed_streams()

MOST_SAMPLES, MOST_BYTES = 4_000_000, 250_000
# Larger streams, for the tools and formats that no small one is about.
ALSO = (
    *("8b400_A", "AMVR_A", "APSMULT_A", "GDR_B", "GPM_A", "PMERGE_A", "PROF_A", "SCALING_B"),
    *("SUBPIC_A", "WRAP_D"),
)
ON_TWO_THREADS = ("DMVR_B", "GDR_A", "IBC_A", "LTRP_A", "RAP_B", "RPR_A", "SUBPIC_C", "WP_B")
PORTABLE = ("ALF_B", "CCLM_A", "CodingToolsSets_B", "DMVR_B", "JCCR_A", "RPR_B", "SBT_A", "WP_B")

pytestmark = pytest.mark.skipif(
    not STREAMS and not RUNS_ALL, reason="VIEWLAB_DATA names no folder with vvc/expected.csv"
)


def is_small(row):
    samples = int(row["frames"]) * prod(map(int, row["size"].split()[0].split("x")))
    return samples <= MOST_SAMPLES and row["path"].stat().st_size <= MOST_BYTES


@pytest.mark.skipif(not RUNS_ALL, reason="only `make conformance` needs the streams")
def test_the_streams_are_there():
    if not STREAMS:
        pytest.fail("Set VIEWLAB_DATA to a folder that holds vvc/expected.csv.", pytrace=False)


@pytest.mark.parametrize(
    "name", [name for name, row in STREAMS.items() if RUNS_ALL or name in ALSO or is_small(row)]
)
def test_a_stream_has_its_md5(name):
    assert output_md5(STREAMS[name]["path"]) == STREAMS[name]["md5"]


@pytest.mark.parametrize("name", [name for name in ON_TWO_THREADS if name in STREAMS])
def test_two_threads_give_the_same(name):
    assert output_md5(STREAMS[name]["path"], threads=2) == STREAMS[name]["md5"]


@pytest.mark.skipif(not STREAMS, reason="there are no streams")
def test_the_portable_kernels_give_the_same():
    rows = [STREAMS[name] for name in PORTABLE]
    script = "import sys, helpers.conformance as c; print(*map(c.output_md5, sys.argv[1:]))"
    printed = subprocess.run(
        [sys.executable, "-c", script, *(row["path"] for row in rows)],
        env=os.environ | {"VIEWLAB_SIMD": "none", "PYTHONPATH": str(Path(__file__).parents[2])},
        capture_output=True,
        text=True,
        check=True,
    )
    assert printed.stdout.split() == [row["md5"] for row in rows]
