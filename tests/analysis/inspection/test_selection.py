import pytest

import viewlab
from helpers.foreign_streams import x265_stream
from viewlab.analysis.inspection import selection


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"layer": "depth0"}, "no layer 'depth0'; it has texture0"),
        ({"pictures": "2,7-999999999999"}, "no picture 999999999999; it has pictures 0 to 8"),
        ({"pictures": "3-1"}, "'3-1' is not an index or a rising range"),
        ({"pictures": ""}, "is not an index"),
        ({"pictures": [-1]}, "from 0"),
    ],
)
def test_what_is_not_there_is_refused_with_what_is(options, message):
    with pytest.raises(viewlab.InputError, match=message):
        viewlab.summarize_stream(x265_stream(), **options)
    with pytest.raises(viewlab.InputError, match=message):
        list(viewlab.trace_headers(x265_stream(), **options))


def test_damage_after_the_last_selected_picture_is_not_reached():
    stream = x265_stream("bframes=0")[:-20]
    summary = viewlab.summarize_stream(stream, pictures=[7, 0])
    assert [picture.index for picture in summary.pictures] == [0, 7]
    with pytest.raises(viewlab.StreamError):
        viewlab.summarize_stream(stream)


@pytest.mark.parametrize("is_pipe", [False, True])
def test_the_last_instant_keeps_all_its_layers(data_dir, monkeypatch, is_pipe):
    monkeypatch.setattr(selection, "can_be_reread", lambda _: not is_pipe)
    stream = data_dir / "streams" / "htm_two_views.hevc"
    summary = viewlab.summarize_stream(stream, pictures="0")
    assert [picture.layer for picture in summary.pictures] == ["texture0", "texture1"]
    assert list(viewlab.summarize_stream(stream, layer="texture1").layers) == ["texture1"]
