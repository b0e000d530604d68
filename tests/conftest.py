"""Fixtures that every test may use."""

import logging
import os
import shlex
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import pytest

from viewlab.cli import main
from viewlab.video.scenes import render


@pytest.fixture(scope="session", autouse=True)
def _cache_of_the_session(tmp_path_factory):
    """For fixtures that outlast a test. No test may touch the user's own cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MPLCONFIGDIR", str(tmp_path_factory.mktemp("fonts")))
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session", autouse=True)
def _painted_scenes_of_the_session():
    """Painting a scene takes half a second for each size, and viewlab keeps only the last two."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(render, "_painted_layers", lru_cache(32)(render._painted_layers.__wrapped__))
        yield


@pytest.fixture(autouse=True)
def _cache_of_the_test(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))


@pytest.fixture
def no_report(monkeypatch):
    """For runs whose page, tables and plots no one reads. They take longer than a tiny encode."""
    monkeypatch.setattr("viewlab.lab.report.outputs._write_report", lambda *_: None)


@pytest.fixture(scope="session")
def data_dir():
    """The folder of real test clips, which are too large and not ours to ship."""
    folders = [Path(folder) for folder in os.environ.get("VIEWLAB_DATA", "").split(os.pathsep)]
    for folder in folders:
        if (folder / "streams" / "expected.csv").is_file():
            return folder
    pytest.skip("VIEWLAB_DATA names no folder with the test clips")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs a command line in the test's folder."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        with monkeypatch.context() as patch:
            # Without pytest's handlers, the command prints its notes as it does for a user.
            patch.setattr(logging.root, "handlers", [])
            with pytest.raises(SystemExit) as ending:
                main(shlex.split(line))
        return Outcome(ending.value.code, *capsys.readouterr())

    return run
