import os

import pytest

from viewlab.errors import InputError
from viewlab.files import atomic_output, parse_yaml_value, read_text, read_yaml, refuse_overwriting


def write_then_fail(path):
    with atomic_output(path) as file:
        file.write(b"half")
        raise KeyboardInterrupt


def test_an_interrupted_write_keeps_the_old_file_and_leaves_nothing_else(tmp_path):
    path = tmp_path / "out.bin"
    path.write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt):
        write_then_fail(path)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == b"old"


def test_writing_follows_a_symbolic_link(tmp_path):
    link = tmp_path / "link"
    link.symlink_to("target")
    with atomic_output(link) as file:
        file.write(b"new")
    assert link.is_symlink()
    assert (tmp_path / "target").read_bytes() == b"new"


def test_a_named_pipe_is_written_to_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        with atomic_output(pipe) as file:
            file.write(b"data")
        assert reader.read() == b"data"


@pytest.mark.parametrize("name", ["absent/out.bin", "."])
def test_an_unwritable_path_is_named(tmp_path, name):
    with pytest.raises(InputError, match=f"{tmp_path / name}: cannot write"):
        write_then_fail(tmp_path / name)


def test_an_output_that_is_an_input_under_another_name_is_refused(tmp_path):
    source = tmp_path / "a"
    source.touch()
    (tmp_path / "b").symlink_to(source)
    refuse_overwriting(tmp_path / "c", [source])
    with pytest.raises(InputError, match="also an input"):
        refuse_overwriting(tmp_path / "b", [source])


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_text_reads_the_same_however_it_was_saved(tmp_path, encoding, line_end):
    path = tmp_path / "text"
    path.write_bytes(f"name: café{line_end}視点{line_end}".encode(encoding))
    assert read_text(path) == "name: café\n視点\n"


def test_a_legacy_code_page_is_not_guessed(tmp_path):
    path = tmp_path / "text"
    path.write_bytes("a\ncafé".encode("cp1252"))
    with pytest.raises(InputError, match="line 2 is not UTF-8"):
        read_text(path)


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
