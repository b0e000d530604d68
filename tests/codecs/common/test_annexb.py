import re
from itertools import accumulate, chain, repeat

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from viewlab.codecs.common import annexb
from viewlab.codecs.common.annexb import escape, split_byte_stream
from viewlab.codecs.hevc.syntax.nal import NalType, NalUnit, to_byte_stream
from viewlab.support.errors import StreamError

# Mostly the bytes that need escaping, then the stop bit and any cabac_zero_words.
RBSPS = st.builds(
    lambda body, words: bytes(body) + b"\x80" + b"\0\0" * words,
    st.lists(st.sampled_from([0, 0, 0, 1, 2, 3, 4])),
    st.integers(0, 2),
)
UNITS = st.builds(NalUnit, st.integers(0, 63), RBSPS, st.integers(0, 63), st.integers(0, 6))


@pytest.mark.parametrize(
    ("rbsp", "payload"),
    [("000001", "00000301"), ("000004", "000004"), ("000000000080", "0000030000030080")],
)
def test_emulation_prevention_follows_the_standard(rbsp, payload):
    assert escape(bytes.fromhex(rbsp)).hex() == payload


def test_only_parameter_sets_and_the_start_of_an_access_unit_get_a_long_start_code():
    assert to_byte_stream(NalUnit(NalType.SPS)).hex() == "000000014201"
    assert to_byte_stream(NalUnit(NalType.TRAIL_R)).hex() == "0000010201"
    assert to_byte_stream(NalUnit(NalType.TRAIL_R), starts_access_unit=True).hex() == "000000010201"


@settings(derandomize=True, deadline=None)
@given(st.lists(st.tuples(UNITS, st.booleans()), min_size=1), st.integers(1, 20))
def test_units_and_their_spans_survive_any_chunking(entries, chunk_size):
    units = [unit for unit, _ in entries]
    parts = [to_byte_stream(unit, starts_access_unit=is_long) for unit, is_long in entries]
    stream = b"".join(parts)
    chunks = (stream[i : i + chunk_size] for i in range(0, len(stream), chunk_size))
    found = list(split_byte_stream(chunks))
    assert [NalUnit.from_bytes(unit.data) for unit in found] == units
    assert [unit.size for unit in found] == [len(part) for part in parts]
    assert [unit.offset for unit in found] == [0, *accumulate(map(len, parts[:-1]))]
    assert not any(re.search(rb"\x00\x00[\x00-\x02]", unit.data) for unit in found)


def test_zeros_around_units_count_towards_their_spans():
    found = list(split_byte_stream([bytes.fromhex("0000 00000001 4801 00 00000001 4a01 0000")]))
    assert [unit[:3] for unit in found] == [(b"\x48\x01", 0, 9), (b"\x4a\x01", 9, 8)]


def test_a_unit_comes_out_before_the_rest_is_read():
    endless = repeat(to_byte_stream(NalUnit(NalType.END_OF_SEQUENCE)))
    assert next(split_byte_stream(endless)).data == b"\x48\x01"


@pytest.mark.parametrize(
    "opening", [b"YUV4MPEG2 ", b"\0\0\0\x18ftyp", b"\0\1", bytes(1 << 16)], ids=len
)
def test_another_kind_of_file_is_refused_at_its_first_bytes(opening):
    with pytest.raises(StreamError, match="does not begin with a start code"):
        next(split_byte_stream(repeat(opening)))


def test_an_endless_unit_is_refused(monkeypatch):
    monkeypatch.setattr(annexb, "MAX_UNIT_BYTES", 1 << 20)
    with pytest.raises(StreamError, match="longer than 1 MiB"):
        next(split_byte_stream(chain([b"\0\0\1"], repeat(bytes(1 << 16)))))
