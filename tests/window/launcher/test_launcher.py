"""Each system's entry, read back by that system's own tools where they exist."""

import os
import plistlib
import shutil
import subprocess
import sys

import PIL.Image
import pytest

from livecvd.errors import UserError
from livecvd.window import launcher
from tests.live_parts import wait_for
from tests.support import require, run_cli

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(home := tmp_path / "Łukasz's home"))
    for variable in ("XDG_DATA_HOME", "XDG_CONFIG_HOME"):
        monkeypatch.delenv(variable, raising=False)
    return home


@pytest.fixture
def arguments(tmp_path, monkeypatch):
    """Stands in for Python, under an awkward name, and gives what that was run with."""
    python, log = tmp_path / 'my "$python" \\ é', tmp_path / "log"
    python.write_text(f'#!/bin/sh\nprintf "%s\\n" "$@" > {log}.part\nmv {log}.part {log}\n')
    python.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(python))
    return lambda: wait_for(log.exists, "it to start") and log.read_text().splitlines()


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


@pytest.mark.skipif(sys.platform != "linux", reason="needs GLib")
def test_linux_gets_a_valid_entry_that_starts_the_window(home, arguments):
    for program in ("desktop-file-validate", "gio"):
        require(shutil.which(program), f"{program} is not installed")
    entry = launcher.add()
    assert entry == home / ".local/share/applications/livecvd.desktop"
    subprocess.run(["desktop-file-validate", entry], check=True)
    subprocess.run(["gio", "launch", entry, "/a chart.png"], check=True)
    assert arguments() == ["-P", "-m", "livecvd.window", "/a chart.png"]
    keys = dict(line.partition("=")[::2] for line in entry.read_text().splitlines())
    assert (PIL.Image.open(keys["Icon"]).size, keys["Terminal"]) == ((256, 256), "false")


@pytest.mark.skipif(sys.platform != "linux", reason="needs GLib")
def test_linux_gets_a_valid_entry_that_starts_the_overlay_at_login(home, arguments):
    for program in ("desktop-file-validate", "gio"):
        require(shutil.which(program), f"{program} is not installed")
    entry = launcher.add(at_login=True)
    assert entry.parent == home / ".config/autostart"
    subprocess.run(["desktop-file-validate", entry], check=True)
    subprocess.run(["gio", "launch", entry], check=True)
    assert arguments() == ["-P", "-m", "livecvd", "overlay"]


@posix
def test_macos_gets_an_agent_that_starts_the_overlay_at_login(home, arguments, monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    entry = launcher.add(at_login=True)
    agent = plistlib.loads(entry.read_bytes())
    assert entry == home / f"Library/LaunchAgents/{agent['Label']}.plist"
    assert agent["RunAtLoad"]
    subprocess.run(agent["ProgramArguments"], check=True)
    assert arguments() == ["-P", "-m", "livecvd", "overlay"]


@posix
def test_macos_gets_a_bundle_that_starts_the_window(home, arguments, monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    contents = launcher.add() / "Contents"
    description = plistlib.loads((contents / "Info.plist").read_bytes())
    subprocess.run([contents / "MacOS" / description["CFBundleExecutable"]], check=True)
    assert arguments() == ["-P", "-m", "livecvd.window"]
    assert PIL.Image.open(contents / "Resources" / description["CFBundleIconFile"]).format == "ICNS"
    assert description["NSCameraUsageDescription"]
    assert launcher.remove() == home / "Applications/livecvd.app"
    assert not files_in(home)


@pytest.mark.parametrize("change", [launcher.add, launcher.remove])
@posix
def test_the_macos_app_is_neither_overwritten_nor_removed(home, change, monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    contents = home / "Applications/livecvd.app/Contents"
    for name in ("MacOS/livecvd", "Frameworks/Python"):
        (contents / name).parent.mkdir(parents=True)
        (contents / name).write_text("the app's")
    with pytest.raises(UserError, match="its own launcher"):
        change()
    assert [path.read_text() for path in files_in(home)] == ["the app's"] * 2


@pytest.mark.skipif(sys.platform != "win32", reason="needs Windows' shell")
def test_windows_gets_a_shortcut_to_the_python_with_no_console(tmp_path, monkeypatch):
    from livecvd.window.launcher import windows

    assert "Start Menu" in str(windows.paths(False)[0])
    assert windows.paths(True)[0].parent.name.lower() == "startup"
    paths = tmp_path / "Łukasz" / "livecvd.lnk", tmp_path / "livecvd.ico"
    monkeypatch.setattr(windows, "paths", lambda at_login: paths[: 2 - at_login])
    link = launcher.add().read_bytes()
    assert link.startswith(bytes.fromhex("4c0000000114020000000000c000000000000046"))  # MS-SHLLINK
    assert b"pythonw.exe" in link
    for text in ("-P -m livecvd.window", "livecvd.ico"):
        assert text.encode("utf-16-le") in link
    assert (16, 16) in PIL.Image.open(paths[1]).info["sizes"]
    assert launcher.remove() == paths[0]
    assert "-P -m livecvd overlay".encode("utf-16-le") in launcher.add(at_login=True).read_bytes()
    launcher.remove(at_login=True)
    assert not files_in(tmp_path)


@posix
def test_the_command_adds_and_removes_with_no_display(home):
    bare = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    launcher.add()
    assert "added" in run_cli("launcher", env=bare).stderr
    assert files_in(home)
    assert "at log-in" in run_cli("launcher", "--at-login", env=bare).stderr
    assert "removed" in run_cli("launcher", "--remove", env=bare).stderr
    assert launcher.starts_at_login()
    assert "removed" in run_cli("launcher", "--at-login", "--remove", env=bare).stderr
    assert not files_in(home)
    assert launcher.remove() is None


@posix
def test_a_place_that_cannot_be_written_gets_one_line(home):
    home.touch()
    with pytest.raises(UserError, match=r"^cannot write .*permissions"):
        launcher.add()
