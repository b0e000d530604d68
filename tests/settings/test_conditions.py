import shutil

import pytest

from viewlab.settings.conditions import load_condition
from viewlab.settings.overlays import Overlay
from viewlab.settings.resolve import resolve_settings
from viewlab.settings.shipped import shipped_file
from viewlab.support.errors import InputError


def test_a_copy_of_a_shipped_condition_differs_only_in_name(tmp_path):
    copy = shutil.copy(shipped_file("condition", "low-delay-p"), tmp_path / "mine.yaml")
    original = resolve_settings("low-delay-p")
    assert resolve_settings(copy) == original.model_copy(update={"condition": "mine"})
    assert (original.gop.slice_type, original.gop.size) == ("P", 8)


def test_extends_takes_a_name_or_a_path_beside_the_file(tmp_path):
    (tmp_path / "base.yaml").write_text("extends: low-delay\nqp: [1, 2]\nsettings: {ctu_size: 32}")
    (tmp_path / "mine.yaml").write_text("extends: base.yaml\nsettings: {gop.active_references: 1}")
    settings = resolve_settings(tmp_path / "mine.yaml")
    assert (settings.ctu_size, settings.gop.active_references, settings.gop.size) == (32, 1, 8)
    assert load_condition(tmp_path / "mine.yaml").rate_points.values == [1, 2]
    assert load_condition("low-delay-p").rate_points.values == [22, 27, 32, 37]


def test_a_long_chain_of_conditions_is_refused(tmp_path):
    for number in range(20):
        (tmp_path / f"{number}.yaml").write_text(f"extends: {number + 1}.yaml")
    with pytest.raises(InputError, match="more than 16 files extend each other"):
        load_condition(tmp_path / "0.yaml")


def test_a_misspelt_name_gets_the_nearest_condition():
    with pytest.raises(InputError, match="'random-acess'; did you mean 'random-access'"):
        load_condition("random-acess")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("extends: base.yaml", r"base\.yaml: extends: base\.yaml leads back"),
        ("extends: mine.yaml", r"base\.yaml: extends: mine\.yaml leads back"),
        ("extends: absent.yaml", r"absent\.yaml: cannot read"),
        ("extends: lowdelay", r"base\.yaml: extends: .*did you mean 'low-delay'"),
        ("setings: {}", r"base\.yaml: .*did you mean 'settings'"),
        ("qp: [22, 64]", r"base\.yaml: qp\[1\]: 64"),
        ("settings: {merge_candidates: 7}", r"base\.yaml: merge_candidates: 7"),
    ],
)
def test_a_fault_names_the_file_that_holds_it(tmp_path, text, message):
    (tmp_path / "base.yaml").write_text(text)
    (tmp_path / "mine.yaml").write_text("extends: base.yaml")
    with pytest.raises(InputError, match=message):
        resolve_settings(tmp_path / "mine.yaml")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([], "at least one picture"),
        ([(1, [-1], 0), (3, [-1], 0)], "none has position 2"),
        ([(1, [-1], 0), (1, [-1], 0)], "none has position 2"),
        ([(1, [-1], 0)] * 65, "limit of 64 entries"),
        ([(1, [0], 0)], "itself"),
        ([(1, [-1, -1], 0)], "twice"),
        ([(1, list(range(-8, 0)), 0)], "at most 7"),
        ([(1, [], 0)], "needs a negative reference"),
        ([(1, [-1], 1)], "temporal_id must be 0"),
        ([(1, [-1, 1], 0), (2, [-1], 0)], "reference 1 of position 1 is not coded yet"),
        ([(1, [-1, -3], 0)], "reference -3 of position 1 is gone"),
        ([(1, [-1], 1), (2, [-1], 0)], "position 2 needs a negative reference"),
    ],
)
def test_an_impossible_gop_table_is_refused(rows, message):
    pictures = [
        {"position": position, "references": references, "temporal_id": temporal_id}
        for position, references, temporal_id in rows
    ]
    with pytest.raises(InputError, match=rf"^mine\.yaml: gop.*{message}"):
        resolve_settings("random-access", Overlay({"gop.pictures": pictures}, "mine.yaml"))
