import pytest

import viewlab
from viewlab.lab.roundtrip.prerender import prerendered


@pytest.mark.parametrize("bit_depth", [8, 10])
def test_the_copy_has_the_same_content_and_is_removed_afterwards(bit_depth):
    scene = viewlab.open_sequence("courtyard-small", fps="30000/1001", bit_depth=bit_depth).first(2)
    with prerendered(scene) as copy:
        assert copy.content_hash() == scene.content_hash()
        assert copy.origin == scene.origin
        (path,) = copy.views[0].texture.paths
    assert not path.exists()


def test_only_the_layers_asked_for_are_rendered():
    scene = viewlab.open_sequence("courtyard-3view", size="64x32").first(2)
    with prerendered(scene, ["texture0", "depth1"]) as copy:
        assert copy.content_hash() == scene.content_hash()
        in_files = [bool(clip.paths) for view in copy.views for clip in view.clips]
    assert in_files == [True, False, False, True, False, False]
