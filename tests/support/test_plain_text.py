import pytest

from viewlab.support.errors import InputError
from viewlab.support.plain_text import UNREADABLE, read_text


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
    assert read_text(path) == f"a\ncaf{UNREADABLE}"


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"\xef\xbb\xbf \r\n", "the file is empty"), (b"PK\3\4\0", "not a text file")],
)
def test_a_file_without_text_is_refused(tmp_path, data, cause):
    (tmp_path / "text").write_bytes(data)
    with pytest.raises(InputError, match=f"text: {cause}"):
        read_text(tmp_path / "text")


def test_an_endless_file_is_refused():
    with pytest.raises(InputError, match="over 16 MiB"):
        read_text("/dev/zero")
