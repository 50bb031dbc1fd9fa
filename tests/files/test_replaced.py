"""A replaced file can be got back, whatever the trash does."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from livecvd.files.outputs import staged


def refuse(*_):
    raise OSError("not on this disk")


def replace(path):
    told = []
    with staged(path, overwrite=True, kept=told.append) as temporary:
        temporary.write_text("new")
    return told


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("part", "behavior"),
    [
        ("send2trash.send2trash", refuse),
        ("send2trash.send2trash", os.remove),  # as Windows does where there is no Recycle Bin
        ("pathlib.Path.hardlink_to", refuse),
    ],
)
def test_with_no_trash_to_be_sure_of_it_stays_beside(tmp_path, monkeypatch, part, behavior):
    monkeypatch.setattr(part, behavior)
    (tmp_path / "b.png").write_text("old")
    (tmp_path / "b-replaced.png").write_text("older")
    (told,) = replace(tmp_path / "b.png")
    assert told.endswith("b-replaced-2.png") and "trash" not in told.replace(tmp_path.name, "")
    expected = {"b.png": "new", "b-replaced.png": "older", "b-replaced-2.png": "old"}
    assert contents(tmp_path) == expected


def test_a_failure_to_replace_it_puts_it_back(tmp_path, monkeypatch, trash):
    (tmp_path / "b.png").write_text("old")
    monkeypatch.setattr("livecvd.files.outputs._replace", lambda *_: sys.exit())
    with pytest.raises(SystemExit):
        replace(tmp_path / "b.png")
    assert (contents(tmp_path), trash) == ({"b.png": "old"}, [])


def test_a_new_name_replaces_nothing(tmp_path, trash):
    assert (replace(tmp_path / "b.png"), trash) == ([], [])


@pytest.mark.skipif(sys.platform != "linux", reason="only here can a process have its own trash")
def test_it_arrives_in_a_real_trash(tmp_path):
    (old := tmp_path / "old.png").write_text("old")
    program = "import sys, pathlib, livecvd.files.replaced as r\n"
    program += "assert r.to_trash(pathlib.Path(sys.argv[1]))"
    home = {"HOME": str(tmp_path), "XDG_DATA_HOME": str(tmp_path / "data")}
    subprocess.run([sys.executable, "-c", program, old], env=os.environ | home, check=True)
    assert contents(tmp_path / Path("data/Trash/files")) == {"old.png": "old"}
    assert [path.name for path in tmp_path.iterdir()] == ["data"]
