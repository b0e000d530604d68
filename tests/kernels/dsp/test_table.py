"""VIEWLAB_SIMD chooses the kernels at import."""

import os
import subprocess
import sys

import pytest

from viewlab.kernels.dsp.harness import Kernel, is_vectorised


def import_table(choice):
    script = "from viewlab.kernels.dsp.table import active_path; print(active_path())"
    process = subprocess.run(
        [sys.executable, "-c", script],
        env=os.environ | {"VIEWLAB_SIMD": choice},
        capture_output=True,
        text=True,
        check=True,
    )
    return process.stdout.strip(), process.stderr.splitlines()


@pytest.mark.parametrize("choice", ["", "auto"])
def test_vector_kernels_are_the_default(choice):
    assert import_table(choice) == ("avx2" if is_vectorised(Kernel.SATD) else "portable", [])


def test_none_forces_the_portable_kernels():
    assert import_table("none") == ("portable", [])


def test_unknown_choice_is_named_in_one_line():
    path, (message,) = import_table("off")
    assert path == "portable"
    assert "VIEWLAB_SIMD='off'" in message
    assert "'none'" in message
