import tomllib

from helpers.manual import ROOT
from viewlab.settings.python import PythonSettings


def test_the_lower_bounds_are_the_set_that_was_tried():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    bounds = [*project["dependencies"], *extras["cluster"], *extras["onnx"], *extras["workbook"]]
    _, *tried = (ROOT / "tests/oldest.txt").read_text().splitlines()
    assert sorted(bound.partition(",")[0].replace(">=", "==") for bound in bounds) == tried


def test_no_field_has_an_input_type_of_its_own():
    """With pydantic 2.10.0 and 2.11.0, one that holds a model makes `viewlab schema` fail."""
    assert "json_schema_input_schema" not in repr(PythonSettings.__pydantic_core_schema__)
