import pytest

from viewlab.errors import InputError
from viewlab.yaml_text import parse_yaml_value, read_yaml


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e3", 1000.0),
        ("29.97", 29.97),
        ("010", 10),
        ("-3", -3),
        ("off", False),
        ("On", True),
        ("30000/1001", "30000/1001"),
        ("30:1", "30:1"),
        ("2024-01-01", "2024-01-01"),
        ("'22'", "22"),
        ("[22, 27]", [22, 27]),
        ("{off: 1, 22: 2}", {"off": 1, "22": 2}),
        ("{a: &a {x: 1, y: 2}, b: {<<: *a, y: 3}}", {"a": {"x": 1, "y": 2}, "b": {"x": 1, "y": 3}}),
    ],
)
def test_yaml_values_mean_what_people_expect(text, value):
    parsed = parse_yaml_value(text)
    assert (parsed, type(parsed)) == (value, type(value))


ALIAS_BOMB = "a0: &a0 [x]\n" + "".join(
    f"a{level + 1}: &a{level + 1} [{f'*a{level}, ' * 9}]\n" for level in range(12)
)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("qp: 22\ntools:\n  sao: on\n  sao: off\n", "line 4: the key 'sao' appears twice"),
        ("tools:\n\tsao: on\n", "line 2: YAML does not allow a tab"),
        ("a: [1, 2\n", "line 2"),
        ("# nothing\n", "empty"),
        ("- 1\n", "key: value"),
        ("[1]: 2\n", "a key must be text"),
        ("a: !!bool maybe\n", "line 1: the tag"),
        ("a: &a [*a]\n", "expands"),
        pytest.param(ALIAS_BOMB, "expands", id="aliases"),
        pytest.param("a: " + "[" * 5000, "nested", id="nesting"),
        pytest.param("#" * 300_000, "limit", id="size"),
    ],
)
def test_bad_yaml_gets_one_line_with_the_file_and_the_cause(tmp_path, text, cause):
    path = tmp_path / "bad.yaml"
    path.write_text(text)
    with pytest.raises(InputError, match=rf"^{path}: .*{cause}.*\Z"):
        read_yaml(path)
