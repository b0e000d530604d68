"""A damaged stream gives one line, and every picture that was whole before the damage."""

import re
from dataclasses import replace

import pytest

import viewlab
from helpers.vvc_headers import joined, nal_units
from viewlab.codecs.vvc.syntax.nal import SLICE_TYPES, NalType
from viewlab.codecs.vvc.syntax.sps_coding import read_sps, write_sps

WHOLE_PICTURES = 4


@pytest.fixture(scope="module")
def units(conformance):
    """Reordered pictures of one slice each, with hashes."""
    return nal_units(conformance["WP_A"]["path"].read_bytes())


def outcome(stream, threads):
    pictures = []
    with pytest.raises(viewlab.ViewlabError) as caught:
        pictures += viewlab.decode(stream, threads=threads)
    return [(picture.poc, picture.frame.digest()) for picture in pictures], str(caught.value)


def flipped(rbsp):
    return rbsp[:-8] + bytes([rbsp[-8] ^ 0x10]) + rbsp[-7:]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda bad, _: [replace(bad, rbsp=bad.rbsp[:2])], "the data is cut short"),
        (lambda bad, _: [replace(bad, rbsp=bad.rbsp[:-9])], "ends early|end mark"),
        (lambda bad, rest: [replace(bad, rbsp=flipped(bad.rbsp)), *rest], "picture at byte"),
        (lambda bad, rest: [bad, replace(rest[0], rbsp=flipped(rest[0].rbsp))], "the stream says"),
        (lambda bad, rest: [replace(bad, temporal_id=-1), *rest], "nuh_temporal_id_plus1 is 0"),
    ],
    ids=["cut in a header", "cut in the data", "flipped bit", "wrong hash", "bad NAL header"],
)
def test_the_whole_pictures_come_first_on_any_number_of_threads(units, damage, message):
    at = [i for i, unit in enumerate(units) if unit.nal_unit_type in SLICE_TYPES][WHOLE_PICTURES]
    whole = [(each.poc, each.frame.digest()) for each in viewlab.decode(joined(units[:at]))]
    stream = joined(units[:at] + damage(units[at], units[at + 1 :]))
    pictures, line = outcome(stream, threads=1)
    assert (len(pictures), pictures) == (WHOLE_PICTURES, whole)
    assert re.fullmatch(f"the stream: .*({message}).*", line)
    assert outcome(stream, threads=2) == (pictures, line)


def test_a_lost_reference_is_named(units):
    _, lost, *_ = (unit for unit in units if unit.nal_unit_type in SLICE_TYPES)
    at = units.index(lost)
    pictures, line = outcome(joined(units[:at] + units[at + 2 :]), threads=2)
    assert len(pictures) == 1
    assert re.search(r"its reference picture with POC \d+ is missing$", line)


def test_the_command_keeps_the_pictures_before_a_cut_only_if_asked(units, command, tmp_path):
    at = [i for i, unit in enumerate(units) if unit.nal_unit_type in SLICE_TYPES][WHOLE_PICTURES]
    (tmp_path / "cut.vvc").write_bytes(joined(units[: at + 1])[:-9])
    status, _, err = command("decode cut.vvc -o out.y4m")
    assert (status, (tmp_path / "out.y4m").exists()) == (2, False)
    assert err.endswith("--keep-partial keeps the 4 pictures before it\n")
    assert command("decode cut.vvc -o out.y4m --keep-partial").status == 2
    assert viewlab.open_sequence(tmp_path / "out.y4m").frame_count == WHOLE_PICTURES


def test_fields_of_unknown_parity_come_as_pictures_with_a_remark(conformance, caplog):
    def as_fields(unit):
        if unit.nal_unit_type != NalType.SPS:
            return unit
        return replace(unit, rbsp=write_sps(replace(read_sps(unit.rbsp), sps_field_seq_flag=True)))

    stream = joined(map(as_fields, nal_units(conformance["DCI_A"]["path"].read_bytes())))
    assert [picture.frame.height for picture in viewlab.decode(stream)] == [240, 240]
    assert caplog.messages == [
        "the stream: interlaced, and each field is read as a picture of its own, at the field rate"
    ]
