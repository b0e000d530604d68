"""Fixtures that every test may use."""

import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data_dir():
    """The folder of real test clips, which are too large and not ours to ship."""
    folders = [Path(folder) for folder in os.environ.get("VIEWLAB_DATA", "").split(os.pathsep)]
    for folder in folders:
        if (folder / "streams" / "expected.csv").is_file():
            return folder
    pytest.skip("VIEWLAB_DATA names no folder with the test clips")
