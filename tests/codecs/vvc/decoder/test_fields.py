"""Pictures that SEI messages call fields are woven into frames."""

import numpy as np
import pytest

import viewlab
from helpers.vvc_headers import joined, nal_units
from viewlab.codecs.common.sei import SeiMessage, write_sei
from viewlab.codecs.vvc.syntax.nal import SLICE_TYPES, NalType, NalUnit

TOP, BOTTOM = b"\x81", b"\xc1"  # frame-field information


@pytest.fixture(scope="module")
def path(conformance):
    """Two pictures of one slice each."""
    return conformance["DCI_A"]["path"]


def with_parities(path, *parities):
    units, remaining = [], iter(parities)
    for unit in nal_units(path.read_bytes()):
        if unit.nal_unit_type in SLICE_TYPES and (parity := next(remaining)):
            message = write_sei([SeiMessage(168, parity)])
            units.append(NalUnit(NalType.PREFIX_SEI, message, temporal_id=unit.temporal_id))
        units.append(unit)
    return joined(units)


@pytest.mark.parametrize(("parities", "top"), [((TOP, BOTTOM), 0), ((BOTTOM, TOP), 1)])
def test_the_top_field_gives_the_even_lines(path, parities, top):
    fields = list(viewlab.decode(path))
    (woven,) = viewlab.decode(with_parities(path, *parities))
    for component, plane in enumerate(woven.frame.planes):
        assert np.array_equal(plane[0::2], fields[top].frame.planes[component])
        assert np.array_equal(plane[1::2], fields[1 - top].frame.planes[component])
    assert np.array_equal(woven.ctu_bits, fields[0].ctu_bits + fields[1].ctu_bits)


@pytest.mark.parametrize(
    ("parities", "heights"),
    [((TOP, TOP), [480, 480]), ((TOP, None), [480, 240]), ((None, TOP), [240, 480])],
)
def test_a_field_without_a_partner_is_doubled(path, parities, heights, caplog):
    pictures = list(viewlab.decode(with_parities(path, *parities)))
    assert [(each.index, each.frame.height) for each in pictures] == list(enumerate(heights))
    assert "a field has no partner" in caplog.text


def test_a_field_before_damage_comes_out(path):
    pictures = []
    with pytest.raises(viewlab.StreamError):
        pictures += viewlab.decode(with_parities(path, TOP, BOTTOM)[:-100])
    assert [picture.frame.height for picture in pictures] == [480]


def test_inspection_keeps_the_fields_apart(path):
    pictures = viewlab.inspect(with_parities(path, TOP, BOTTOM))
    assert [picture.frame.height for picture in pictures] == [240, 240]
