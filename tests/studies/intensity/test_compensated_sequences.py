import pickle

import numpy as np
import pytest

import viewlab
from helpers.clips import digests, write_random_clip
from viewlab.cli import main
from viewlab.settings.intensity import IntensitySettings
from viewlab.studies.intensity.compensation import compensate_frame
from viewlab.studies.intensity.sequences import compensated, with_offset

HIERARCHICAL = IntensitySettings(method="hierarchical")


@pytest.fixture
def pair(tmp_path):
    for name in ("left", "right"):
        write_random_clip(tmp_path / f"{name}.y4m", size=(32, 16), bit_depth=10)
    (tmp_path / "pair.yaml").write_text("views: [{texture: left.y4m}, {texture: right.y4m}]")
    return viewlab.open_sequence(tmp_path / "pair.yaml")


def second_view(sequence):
    return list(sequence.views[1].texture.frames())


def run(*arguments):
    with pytest.raises(SystemExit) as ending:
        main(["compensate", *map(str, arguments)])
    return ending.value.code


def test_with_nothing_to_do_the_sequence_is_the_same(pair):
    assert with_offset(pair, 0) is pair
    assert compensated(pair, IntensitySettings(offset=5)) is pair


@pytest.mark.parametrize("offset", [-25, 25])
def test_an_offset_counts_8_bit_steps_and_is_clipped(pair, offset):
    changed = with_offset(pair, offset)
    assert changed.input_paths == pair.input_paths
    for before, after in zip(second_view(pair), second_view(changed), strict=True):
        assert (after.planes[0] == (before.planes[0].astype(int) + 4 * offset).clip(0, 1023)).all()
        assert np.array_equal(after.planes[1:], before.planes[1:])


def test_every_dependent_view_is_matched_to_the_base_even_in_another_process():
    source = with_offset(viewlab.open_sequence("courtyard-3view", size=(96, 64)).first(2), -9)
    result = compensated(source, HIERARCHICAL)
    assert result.views[0] is source.views[0]
    base = list(source.frames())[1]
    for before, after in zip(source.views[1:], result.views[1:], strict=True):
        assert (after.depth, after.camera) == (before.depth, before.camera)
        expected = compensate_frame(base, list(before.texture.frames())[1], HIERARCHICAL)
        texture = pickle.loads(pickle.dumps(after.texture))
        assert digests(texture.select(start=1).frames()) == [expected.digest()]


def test_one_view_is_refused_by_name(pair, tmp_path, capsys):
    single = viewlab.open_sequence(tmp_path / "left.y4m")
    with pytest.raises(viewlab.InputError, match=r"left\.y4m: has one view.*offset"):
        with_offset(single, 1)
    with pytest.raises(viewlab.InputError, match=r"left\.y4m: has one view.*method"):
        compensated(single, HIERARCHICAL)
    assert run(tmp_path / "left.y4m", "-o", tmp_path / "out.y4m") == 2
    assert "left.y4m: has one view" in capsys.readouterr().err
    assert not (tmp_path / "out.y4m").exists()


def test_the_command_is_hierarchical_by_default(pair, tmp_path):
    assert run(tmp_path / "pair.yaml", "-o", tmp_path / "out.y4m", "--frames", 2) == 0
    expected = second_view(compensated(pair, HIERARCHICAL))[:2]
    assert digests(viewlab.open_sequence(tmp_path / "out.y4m").frames()) == digests(expected)


@pytest.mark.parametrize("offset", [0, -13])
def test_no_method_copies_the_view_with_its_offset(pair, tmp_path, offset):
    settings = {"intensity": {"method": "none", "offset": offset}}
    assert viewlab.compensate(pair, tmp_path / "out.y4m", settings=settings) == 3
    written = viewlab.open_sequence(tmp_path / "out.y4m").frames()
    assert digests(written) == digests(second_view(with_offset(pair, offset)))


def test_an_input_is_not_overwritten(pair, tmp_path):
    with pytest.raises(viewlab.InputError, match=r"right\.y4m"):
        viewlab.compensate(pair, tmp_path / "right.y4m")
