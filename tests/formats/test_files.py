"""Files and folders are written whole or not at all."""

import os
from pathlib import Path

import pytest

from satalign.errors import InputError
from satalign.formats import read_log
from satalign.formats.files import read_text, whole_folder, write_lines, write_whole


def content(folder):
    return {str(p.relative_to(folder)): p.is_dir() or p.read_text() for p in folder.rglob("*")}


def fill(folder, text="new", *, fail=False, **options):
    with whole_folder(folder, **options) as draft:
        write_whole(draft / "a", text)
        write_whole(draft / "b", text)
        if fail:
            raise KeyboardInterrupt


def test_an_interrupted_file_leaves_the_old_one(tmp_path):
    def interrupted():
        yield from ["new"] * 10_000
        raise KeyboardInterrupt

    write_whole(tmp_path / "file", "old")
    with pytest.raises(KeyboardInterrupt):
        write_lines(tmp_path / "file", interrupted())
    assert content(tmp_path) == {"file": "old"}


def test_a_file_keeps_its_mode_and_its_links(tmp_path):
    write_whole(tmp_path / "deep" / "file", b"old")
    (tmp_path / "deep" / "file").chmod(0o600)
    (tmp_path / "link").symlink_to("deep/file")
    write_whole(tmp_path / "link", "é\r\n")
    assert (tmp_path / "deep" / "file").read_bytes() == "é\r\n".encode()
    assert (tmp_path / "deep" / "file").stat().st_mode & 0o777 == 0o600
    assert read_text(tmp_path / "link") == "é\n"


def test_pipes_are_written_and_read_in_place():
    source, sink = os.pipe()
    write_whole(f"/dev/fd/{sink}", "case,activity\n1,a\n")
    os.close(sink)
    assert read_log(f"/dev/fd/{source}").variants == (("a",),)
    os.close(source)


def test_an_open_stream_is_added_to(tmp_path):
    write_whole(tmp_path / "file", "old")
    with (tmp_path / "file").open("a") as stream:
        write_whole(f"/dev/fd/{stream.fileno()}", "new")
    assert content(tmp_path) == {"file": "oldnew"}


def test_packed_files_have_the_same_bytes_under_any_name(tmp_path):
    for name in ("a.gz", "b.gz"):
        write_lines(tmp_path / name, ["line"])
    assert (tmp_path / "a.gz").read_bytes() == (tmp_path / "b.gz").read_bytes()
    assert read_text(tmp_path / "a.gz") == "line\n"


def test_impossible_targets(tmp_path):
    write_whole(tmp_path / "file", "old")
    for target in (tmp_path, tmp_path / "file" / "below", tmp_path / ("x" * 300)):
        with pytest.raises(InputError, match="cannot write"):
            write_whole(target, "new")
    with pytest.raises(InputError, match="this is a file"):
        fill(tmp_path / "file", overwrite=True)
    with pytest.raises(InputError, match=r"cannot write.*surrogate"):
        write_whole(tmp_path / "file", "\udcff")
    assert content(tmp_path) == {"file": "old"}


def test_a_folder_may_be_new_empty_or_the_same(tmp_path):
    fill(tmp_path)
    fill(tmp_path)
    assert content(tmp_path) == {"a": "new", "b": "new"}
    fill(tmp_path / "x" / "y")
    assert content(tmp_path / "x") == {"y": True, "y/a": "new", "y/b": "new"}


@pytest.mark.parametrize("name", ["a", "thesis"])
def test_a_folder_with_something_else_is_replaced_only_when_asked(name, tmp_path):
    write_whole(tmp_path / name, "mine")
    with pytest.raises(InputError, match=rf"holds something else \('{name}'\)"):
        fill(tmp_path)
    assert content(tmp_path) == {name: "mine"}
    fill(tmp_path, overwrite=True)
    assert content(tmp_path) == {name: "mine", "a": "new", "b": "new"}


def test_an_interrupted_folder_leaves_nothing(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        fill(tmp_path / "folder", fail=True)
    assert content(tmp_path) == {}


@pytest.mark.parametrize("step", range(4))
def test_a_fault_while_replacing_restores_the_folder(step, tmp_path, monkeypatch):
    fill(tmp_path, "old")
    rename, steps = Path.rename, iter(range(99))

    def faulty(source, destination):
        if next(steps) == step:
            raise OSError(28, "No space left on device")
        rename(source, destination)

    monkeypatch.setattr(Path, "rename", faulty)
    with pytest.raises(InputError, match="No space left"):
        fill(tmp_path, overwrite=True)
    assert content(tmp_path) == {"a": "old", "b": "old"}
