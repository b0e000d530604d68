import logging
import shlex
from typing import NamedTuple

import pytest

from viewlab.cli import main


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
