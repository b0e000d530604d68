"""The jct3v condition against the slice headers that HTM wrote."""

import pytest

from helpers.coding import encode, settings_of
from helpers.foreign_streams import nal_units
from helpers.views import made_up_views
from viewlab.codecs.hevc.syntax.nal import is_parameter_set, is_slice
from viewlab.codecs.hevc.syntax.parameter_sets import ParameterSets
from viewlab.codecs.hevc.syntax.references import reference_lists, reference_picture_set
from viewlab.codecs.hevc.syntax.slice_header import read_slice_segment


def prediction_structure(stream):
    """For a stream so short that the low bits of a POC are all of it."""
    sets = ParameterSets()
    for unit in nal_units(stream):
        layer_id = unit.nuh_layer_id
        if is_parameter_set(unit.nal_unit_type):
            sets.add(unit)
        elif is_slice(unit.nal_unit_type):
            header, _ = read_slice_segment(unit, lambda i, n=layer_id: sets.activate(i, n))
            sps, pps = sets.activate(header.slice_pic_parameter_set_id, layer_id)
            poc = header.slice_pic_order_cnt_lsb
            lists = reference_lists(header, reference_picture_set(header, sps, poc))
            collocated = header.collocated_from_l0_flag, header.collocated_ref_idx
            yield layer_id, poc, header.slice_qp(pps), lists, collocated, header.mvd_l1_zero_flag


@pytest.mark.parametrize(("name", "count"), [("htm_two_views", 2), ("htm_three_views", 3)])
def test_qps_lists_and_collocated_pictures_are_those_of_htm(data_dir, name, count):
    theirs = (data_dir / "streams" / f"{name}.hevc").read_bytes()
    settings = settings_of("jct3v", qp=27, multiview={"depth": False})
    ours, _ = encode(made_up_views(count, 16, 16, 9, "noise"), settings)
    assert list(prediction_structure(ours)) == list(prediction_structure(theirs))
