"""viewlab's extension of the SPS. `make guide` codes whole streams with it."""

import pytest

from helpers.vvc_headers import small_sps
from viewlab.codecs.common import extension_parts
from viewlab.codecs.common.user_filter.syntax import NamedFilter
from viewlab.codecs.vvc.syntax import extension
from viewlab.codecs.vvc.syntax.sps_coding import read_sps, write_sps
from viewlab.support.errors import StreamError


def extended_sps(*names):
    return small_sps(
        sps_extension_flag=True, sps_extension_7bits=extension.SIGNATURE, research_tools=list(names)
    )


def test_a_research_tool_goes_by_name_and_is_refused_where_it_is_unknown(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(extension, "RESEARCH_TOOLS", ["near", "far"])
        rbsp = write_sps(extended_sps("far"))
        assert read_sps(rbsp).research_tools == ["far"]
    with pytest.raises(StreamError, match="the tool 'far', which this viewlab does not have"):
        read_sps(rbsp)


def test_a_newer_version_is_refused_by_its_number(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(extension_parts, "VERSION", 3)
        sps = extended_sps()
        sps.loop_filter = NamedFilter("any", "", bytes(8))
        rbsp = write_sps(sps)
    with pytest.raises(StreamError, match=r"version 3 .* only up to version 2"):
        read_sps(rbsp)
