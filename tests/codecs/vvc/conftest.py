import pytest

from helpers.conformance import listed_streams


@pytest.fixture(scope="session")
def conformance():
    return listed_streams() or pytest.skip("VIEWLAB_DATA names no folder with vvc/expected.csv")
