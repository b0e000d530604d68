"""A damaged stream ends in one line that names the file and the cause."""

import random
from dataclasses import replace
from unittest.mock import Mock

import pytest

from helpers.foreign_streams import joined, nal_units, rewritten, x265_stream
from viewlab.codecs.common import picture_hash
from viewlab.codecs.common.annexb import split_byte_stream
from viewlab.codecs.common.picture_hash import plane_digest
from viewlab.codecs.hevc.decoder.assembly import assemble_access_units
from viewlab.codecs.hevc.syntax.nal import NalType, NalUnit
from viewlab.codecs.streams import decode
from viewlab.support.errors import CheckError, InputError, StreamError

PARAMETER_SETS = 3


@pytest.fixture
def refusal(tmp_path):
    def message(stream, error=StreamError):
        path = tmp_path / "clip.hevc"
        path.write_bytes(stream)
        with pytest.raises(error) as caught:
            list(decode(path))
        [line] = str(caught.value).splitlines()
        assert line.startswith(f"{path}: ")
        return line

    return message


@pytest.fixture
def units():
    """The parameter sets, then one unit for each picture of I P P ..."""
    return nal_units(x265_stream("bframes=0"))


@pytest.fixture
def sliced_units():
    """The parameter sets, then two units for each picture."""
    return nal_units(x265_stream("bframes=0:slices=2"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "holds no HEVC picture"),
        (bytes(100), "holds no HEVC picture"),
        (b"YUV4MPEG2 W176 H144 F15:1\n", "its video is rawvideo, not HEVC"),
        (b"some text", "not a byte stream"),
        (b"\0\0\0\x14ftypqt  ", "its container cannot be read"),
        (bytes.fromhex("000001b3 1601 2013"), "forbidden_zero_bit is 1"),
    ],
)
def test_a_file_that_is_not_hevc(refusal, content, cause):
    assert cause in refusal(content)


def test_a_file_that_is_not_there(tmp_path):
    with pytest.raises(InputError, match=r"absent\.hevc: cannot read"):
        list(decode(tmp_path / "absent.hevc"))


def test_a_file_cut_in_a_parameter_set(refusal):
    assert "cut short" in refusal(x265_stream("hash=1")[:40])


def test_a_file_cut_in_slice_data(refusal):
    stream = x265_stream(frames=1)
    assert "picture at byte" in refusal(stream[: len(stream) // 2])


@pytest.mark.parametrize(("option", "name"), [(1, "MD5"), (2, "CRC"), (3, "CHECKSUM")])
def test_a_wrong_hash_fails_the_check(refusal, option, name):
    *rest, sei = nal_units(x265_stream(f"hash={option}", frames=1, pixel_format="gray"))
    wrong = replace(sei, rbsp=sei.rbsp[:3] + bytes([sei.rbsp[3] ^ 1]) + sei.rbsp[4:])
    assert f"the {name} of plane Y is" in refusal(joined([*rest, wrong]), CheckError)


def test_a_wrong_chroma_crc_fails_unless_the_check_is_off(refusal):
    *rest, sei = nal_units(x265_stream("hash=2", frames=1))
    wrong = replace(sei, rbsp=sei.rbsp[:7] + bytes([sei.rbsp[7] ^ 1]) + sei.rbsp[8:])
    assert "the CRC of plane V is" in refusal(joined([*rest, wrong]), CheckError)
    assert len(list(decode(joined([*rest, wrong]), check_hashes=False))) == 1


def test_a_lost_reference_picture(refusal, units):
    del units[PARAMETER_SETS + 2]
    assert "reference picture with POC 2 is missing" in refusal(joined(units))


def test_a_lost_first_picture(refusal, units):
    del units[PARAMETER_SETS]
    assert "holds no IDR, CRA or BLA picture" in refusal(joined(units))


def test_an_end_of_sequence_before_an_inter_picture(refusal, units):
    units.insert(PARAMETER_SETS + 1, NalUnit(NalType.END_OF_SEQUENCE))
    assert "must begin with an IDR, CRA or BLA picture, not TRAIL_R" in refusal(joined(units))


def test_a_repeated_picture(refusal, units):
    assert "POC, 8, is that of an earlier picture" in refusal(joined([*units, units[-1]]))


def test_references_of_another_size(refusal, units):
    larger = nal_units(x265_stream("bframes=0", size=(128, 64)))
    del larger[PARAMETER_SETS]
    assert "SPS changes within" in refusal(joined(units[: PARAMETER_SETS + 1] + larger))


@pytest.mark.parametrize(
    ("lost", "cause"),
    [
        (0, "the first slice segment of the picture is missing"),
        (1, "picture at byte"),
        (4, "slice_pic_order_cnt_lsb differs between the slices"),
    ],
)
def test_a_lost_slice(refusal, sliced_units, lost, cause):
    del sliced_units[PARAMETER_SETS + lost]
    assert cause in refusal(joined(sliced_units))


def test_a_pps_that_changes_within_a_picture(refusal, sliced_units):
    def flip_sign_hiding(pps):
        pps.sign_data_hiding_enabled_flag ^= True

    changed = rewritten(sliced_units[:PARAMETER_SETS], pps=flip_sign_hiding)[-1]
    assert changed.nal_unit_type == NalType.PPS
    sliced_units.insert(PARAMETER_SETS + 1, changed)
    assert "changes between the slices of one picture" in refusal(joined(sliced_units))


def test_flipped_header_bits_raise_nothing_but_our_errors():
    clean = nal_units(x265_stream("hash=1:weightb=1:slices=2", frames=4))
    generator, refused = random.Random(0), 0
    for _ in range(300):
        units = list(clean)
        index = generator.randrange(len(units))
        rbsp = bytearray(units[index].rbsp)
        reach = len(rbsp) if index < PARAMETER_SETS else 6
        rbsp[generator.randrange(min(reach, len(rbsp)))] ^= 1 << generator.randrange(8)
        units[index] = replace(units[index], rbsp=bytes(rbsp))
        try:
            list(decode(joined(units)))
        except (StreamError, CheckError):
            refused += 1
    assert refused > 100


@pytest.mark.parametrize(
    ("rbsp", "cause"),
    [
        (b"\5\0" * 257 + b"\x80", "more than 256 messages"),
        (b"\xff" * 300, "payload_type_byte is above 65535"),
        (b"\5" + b"\xff" * 70_000, "payload_size_byte is above 16777216"),
    ],
    ids=["messages", "type", "size"],
)
def test_an_sei_unit_past_a_limit_is_passed_over(units, rbsp, cause, caplog):
    assert len(list(decode(joined([*units, NalUnit(NalType.SUFFIX_SEI, rbsp)])))) == 9
    assert cause in caplog.text


def test_more_slices_than_a_picture_has_ctus(refusal, sliced_units):
    stream = joined(sliced_units + sliced_units[-1:] * 99)
    assert "out of order" in refusal(stream)
    with pytest.raises(StreamError, match="more slice segments than CTUs"):
        list(assemble_access_units(split_byte_stream([stream])))


def test_a_repeated_hash_is_computed_once(monkeypatch):
    *rest, sei = nal_units(x265_stream("hash=1", frames=1, pixel_format="gray"))
    monkeypatch.setattr(picture_hash, "plane_digest", spy := Mock(wraps=plane_digest))
    list(decode(joined(rest + [sei] * 9)))
    assert spy.call_count == 1
