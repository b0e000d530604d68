import ast
import re
from pathlib import Path

import viewlab


def test_every_public_name_loads_and_is_documented():
    manual = (Path(__file__).parents[1] / "docs" / "python.md").read_text(encoding="utf-8")
    for name in viewlab.__all__:
        assert getattr(viewlab, name).__name__ == name
        assert re.search(rf"`{name}\b", manual), name


def test_type_checkers_see_the_same_names_as_programs():
    tree = ast.parse(Path(viewlab.__file__).read_text(encoding="utf-8"))
    reexported = [node.asname for node in ast.walk(tree) if getattr(node, "asname", None)]
    assert sorted(reexported) == viewlab.__all__


def test_an_unknown_name_is_an_attribute_error():
    assert not hasattr(viewlab, "encrypt")
