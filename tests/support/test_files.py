import os
from contextlib import nullcontext

import pytest

from viewlab.support.errors import CheckError, InputError
from viewlab.support.files import (
    all_or_nothing,
    atomic_output,
    copy_output,
    make_folder,
    refuse_overwriting,
    remove_output,
)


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


def write_several(folder, error=None):
    with all_or_nothing(keep_after=(CheckError,)):
        make_folder(folder / "new/inner")
        for name in ("old", "old", "new/inner/file", "new/inner/file"):
            with atomic_output(folder / name) as file:
                file.write(b"new")
        if error:
            raise error


@pytest.mark.parametrize("error", [None, CheckError, InputError, KeyboardInterrupt])
def test_several_outputs_stay_or_go_together(tmp_path, error):
    (tmp_path / "old").write_bytes(b"old")
    with pytest.raises(error) if error else nullcontext():
        write_several(tmp_path, error)
    stay = error in (None, CheckError)
    names = sorted(path.name for path in tmp_path.rglob("*"))
    assert names == (["file", "inner", "new", "old"] if stay else ["old"])
    assert (tmp_path / "old").read_bytes() == (b"new" if stay else b"old")


def move_then_fail(source, target):
    with all_or_nothing():
        copy_output(source, target)
        remove_output(source)
        assert (source.exists(), target.read_text()) == (True, "target")
        raise KeyboardInterrupt


def test_a_copy_and_a_removal_are_undone_too(tmp_path):
    for name in ("source", "target"):
        (tmp_path / name).write_text(name)
    with pytest.raises(KeyboardInterrupt):
        move_then_fail(tmp_path / "source", tmp_path / "target")
    assert sorted(path.read_text() for path in tmp_path.iterdir()) == ["source", "target"]
    assert (tmp_path / "target").read_text() == "target"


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
