"""Fixtures that every test may use."""

import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session", autouse=True)
def _cache_of_the_session(tmp_path_factory):
    """For fixtures that outlast a test. No test may touch the user's own cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MPLCONFIGDIR", str(tmp_path_factory.mktemp("fonts")))
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(autouse=True)
def _cache_of_the_test(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))


@pytest.fixture
def no_report(monkeypatch):
    """For runs whose page, tables and plots no one reads. They take longer than a tiny encode."""
    monkeypatch.setattr("viewlab.report.outputs._write_report", lambda *_: None)


@pytest.fixture(scope="session")
def data_dir():
    """The folder of real test clips, which are too large and not ours to ship."""
    folders = [Path(folder) for folder in os.environ.get("VIEWLAB_DATA", "").split(os.pathsep)]
    for folder in folders:
        if (folder / "streams" / "expected.csv").is_file():
            return folder
    pytest.skip("VIEWLAB_DATA names no folder with the test clips")
