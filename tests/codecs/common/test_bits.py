import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from viewlab.codecs.common.coder import MAX_EXP_GOLOMB, Reader, Writer
from viewlab.support.errors import StreamError

SIGNED_LIMIT = 2**31 - 1


def written_bits(write):
    writer = Writer()
    write(writer)
    length = writer.position
    writer.trailing_bits()
    return "".join(f"{byte:08b}" for byte in writer.to_bytes())[:length]


@pytest.mark.parametrize(
    ("code", "unsigned", "signed"),
    [("1", 0, 0), ("010", 1, 1), ("011", 2, -1), ("00100", 3, 2), ("0001001", 8, -4)],
)
def test_exp_golomb_codes_are_those_of_tables_9_2_and_9_3(code, unsigned, signed):
    assert written_bits(lambda writer: writer.ue("x", unsigned, 0, 9)) == code
    assert written_bits(lambda writer: writer.se("x", signed, -9, 9)) == code


ELEMENTS = st.one_of(
    st.integers(0, 70).flatmap(
        lambda bits: st.tuples(st.just("u"), st.integers(0, 2**bits - 1), st.just((bits,)))
    ),
    st.tuples(st.just("ue"), st.integers(0, MAX_EXP_GOLOMB), st.just((0, MAX_EXP_GOLOMB))),
    st.tuples(
        st.just("se"),
        st.integers(-SIGNED_LIMIT, SIGNED_LIMIT),
        st.just((-SIGNED_LIMIT, SIGNED_LIMIT)),
    ),
)


@settings(derandomize=True, deadline=None)
@given(st.lists(ELEMENTS))
def test_any_elements_read_back(elements):
    writer = Writer()
    for kind, value, arguments in elements:
        getattr(writer, kind)("x", value, *arguments)
    writer.trailing_bits()
    reader = Reader(writer.to_bytes())
    for kind, value, arguments in elements:
        assert getattr(reader, kind)("x", 0, *arguments) == value
    reader.trailing_bits()
    assert reader.position == writer.position


def test_a_value_out_of_range_is_named_in_both_directions():
    message = "depth is 3, but must be from 0 to 2"
    with pytest.raises(StreamError, match=message):
        Reader(bytes([0b00100_000])).ue("depth", 0, 0, 2)
    with pytest.raises(StreamError, match=message):
        Writer().ue("depth", 3, 0, 2)


@pytest.mark.parametrize("data", [b"", b"\0", b"\1"])
def test_a_code_that_runs_off_the_end_is_named(data):
    with pytest.raises(StreamError, match="cut short at depth"):
        Reader(data).ue("depth", 0, 0, MAX_EXP_GOLOMB)


def test_an_endless_code_is_out_of_every_range():
    with pytest.raises(StreamError, match="but must be from 0 to 4294967294"):
        Reader(bytes(1000)).ue("depth", 0, 0, MAX_EXP_GOLOMB)
