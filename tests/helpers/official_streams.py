"""Finds VVC's conformance streams, which a folder of test clips need not hold."""

import pytest


def vvc_stream(data_dir, name):
    path = data_dir / "vvc" / f"{name}.bit"
    if not path.is_file():
        pytest.skip(f"VIEWLAB_DATA lacks vvc/{path.name}")
    return path
