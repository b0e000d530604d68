import pytest
import yaml

from viewlab.support.errors import InputError
from viewlab.support.yaml_text import parse_yaml_value, read_yaml


@pytest.fixture(params=["CSafeLoader", "SafeLoader"])
def _each_parser(request, monkeypatch):
    monkeypatch.setattr(
        "viewlab.support.yaml_events._PARSER", getattr(yaml, request.param, yaml.Loader)
    )


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e3", 1000.0),
        ("29.97", 29.97),
        ("010", 10),
        ("-3", -3),
        ("\N{MINUS SIGN}3", -3),
        ("\u201coff\u201d", "off"),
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


@pytest.mark.usefixtures("_each_parser")
@pytest.mark.parametrize(
    "data",
    [
        b"qp: [22,27,32]\ntools: {sao: OFF}\nname: a b",
        b"# Pozna\xf1\r\nname: 'a b'\r\ntools:\r\n  sao: no\r\nqp:\r\n- 22\r\n- 27\r\n- 32",
        "qp:_[22,_27,_32]_\ntools:\n__sao:_off_#\nname: \u2018a b\u2019".replace(
            "_", "\xa0"
        ).encode(),
        "---\nqp: [22, 27, 32]\n<<: [{name: a b}, {name: c, tools: {sao: off}}]".encode("utf-16"),
    ],
    ids=["terse", "code page", "pasted", "merged"],
)
def test_a_file_reads_the_same_however_it_was_written(tmp_path, data):
    (tmp_path / "a.yaml").write_bytes(data)
    expected = {"qp": [22, 27, 32], "tools": {"sao": False}, "name": "a b"}
    assert read_yaml(tmp_path / "a.yaml") == expected


ALIAS_BOMB = "a0: &a0 [x]\n" + "".join(
    f"a{level + 1}: &a{level + 1} [{f'*a{level}, ' * 9}]\n" for level in range(12)
)
MERGE_BOMB = "a0: &a0 {x: 1}\n" + "".join(
    f"a{level + 1}: &a{level + 1} {{<<: [{f'*a{level}, ' * 9}]}}\n" for level in range(12)
)


@pytest.mark.usefixtures("_each_parser")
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
        ("a: &a [*a]\n", "no complete value is marked &a"),
        ("a: 1\n---\na: 2\n", "line 2: a second document"),
        ("<<: 1\n", "'<<' takes a group"),
        ("a: %04d.png\n", "starts with '%' needs quotes"),
        ('a: "C:\\Users"\n', "backslash"),
        ("a:1\nb: 2\n", "a space after each key's colon"),
        ("a: 1\nname: café\n", "line 2: .* is not UTF-8 text"),
        ("kbps: 1,500\n", "line 1: 1,500 may be one number or two"),
        ("kbps: [30, 62,5, 125]\n", "line 1: 62,5 may be one number or two"),
        ("a: 1e999\n", "too large a number"),
        pytest.param("a: " + "9" * 5000, "too large a number", id="digits"),
        pytest.param(MERGE_BOMB, "expands", id="merges"),
        pytest.param(f"a: &a {'x' * 2000}\nb: [{'*a, ' * 600}]", "expands", id="long text"),
        pytest.param(ALIAS_BOMB, "expands", id="aliases"),
        pytest.param("a: " + "[" * 5000, "nested", id="nesting"),
        pytest.param("#" * 300_000, "limit", id="size"),
    ],
)
def test_bad_yaml_gets_one_line_with_the_file_and_the_cause(tmp_path, text, cause):
    path = tmp_path / "bad.yaml"
    path.write_text(text, encoding="cp1252")
    with pytest.raises(InputError, match=rf"^{path}: .*{cause}.*\Z"):
        read_yaml(path)
