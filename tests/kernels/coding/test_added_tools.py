import pytest

from helpers.motion_fields import picture, probe

P_SLICE, I_SLICE = 1, 2


@pytest.mark.parametrize("slice_type", [P_SLICE, I_SLICE])
def test_an_added_tool_is_on_in_any_kind_of_slice(slice_type):
    references = [picture(0)] if slice_type == P_SLICE else []
    slice_of = probe(picture(1), references, tools={"added": 1 << 20}, slice_type=slice_type)
    assert (slice_of.is_on(20), slice_of.is_on(21)) == (True, False)
