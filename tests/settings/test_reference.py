import re

from helpers.manual import ROOT
from viewlab.settings.conditions import load_condition
from viewlab.settings.overlays import Overlay
from viewlab.settings.reference import with_current_tables
from viewlab.settings.resolve import resolve_settings

PAGE = (ROOT / "docs/settings.md").read_text(encoding="utf-8")


def test_the_tables_of_the_settings_page_are_current():
    refresh = "python -m viewlab.settings.reference docs/settings.md"
    assert with_current_tables(PAGE) == PAGE, f"run: {refresh}"


def test_the_page_names_every_setting():
    tree = resolve_settings().model_dump(exclude={"condition"})
    keys = Overlay(tree, "the test").leaves()
    assert [key for key in keys if f"`{key}`" not in PAGE] == []


def test_the_example_condition_loads(tmp_path):
    path = tmp_path / "example.yaml"
    path.write_text(re.search(r"```yaml\n(.*?)```", PAGE, re.DOTALL)[1])
    assert load_condition(path).rate_points.values == [25, 30, 35, 40]
    assert [row.position for row in resolve_settings(path).gop.pictures] == [4, 2, 1, 3]
