"""Installs the Windows app, uses it and removes it, on Windows or under Wine.

    python tests/check_windows_app.py dist/livecvd-VERSION-windows-x86_64-setup.exe

It replaces any livecvd that this account has installed, so run it on a machine for tests.
"""

import ctypes
import os
import shutil
import struct
import subprocess
import sys
import tempfile
import time
import winreg
from contextlib import chdir
from pathlib import Path

FOLDER = Path(os.environ["LOCALAPPDATA"], "Programs", "livecvd")
SHORTCUT = Path(os.environ["APPDATA"], "Microsoft/Windows/Start Menu/Programs/livecvd.lnk")
SETTINGS = Path(os.environ["APPDATA"], "livecvd", "settings.toml")
UNINSTALL_KEY = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\livecvd"
UNDER_WINE = hasattr(ctypes.windll.ntdll, "wine_get_version")
WINDOWS_GUI, WM_CLOSE = 2, 0x10


def wait_for(condition, what):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(0.1)
    return result


def livecvd(*arguments):
    result = subprocess.run([FOLDER / "livecvd.exe", *arguments], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout + result.stderr


def uninstall_command():
    try:
        with winreg.OpenKey(winreg.HKEY_CURRENT_USER, UNINSTALL_KEY) as key:
            return winreg.QueryValueEx(key, "QuietUninstallString")[0]
    except OSError:
        return None


def subsystem(program):
    """From the optional header of the PE format."""
    data = program.read_bytes()
    return struct.unpack_from("<H", data, struct.unpack_from("<I", data, 0x3C)[0] + 92)[0]


def check_install(installer):
    assert b'level="asInvoker"' in installer.read_bytes()[:1_000_000], "it needs an administrator"
    SHORTCUT.unlink(missing_ok=True)
    subprocess.run([installer, "/S"], check=True)
    link = SHORTCUT.read_bytes()
    assert b"livecvdw.exe" in link and subsystem(FOLDER / "livecvdw.exe") == WINDOWS_GUI
    # Wine takes a shortcut's AppUserModelID, but does not save it. These are its key's first bytes.
    assert UNDER_WINE or bytes.fromhex("55284c9f799f394b") in link
    assert (FOLDER / "licenses/texts/GPL-3.txt").exists()


def check_commands():
    assert "wrote" in livecvd("demo", "demo.mp4", "--backend", "native")
    livecvd("demo", "chart.png")
    assert "protan" in livecvd("convert", "chart.png", "-o", "out.png", "-m", "fujita")
    assert Path("out.png").read_bytes() != Path("chart.png").read_bytes()


def check_window(installer):
    user32 = ctypes.windll.user32
    with subprocess.Popen([FOLDER / "livecvdw.exe"]) as process:
        try:
            window = wait_for(lambda: user32.FindWindowW(None, "Start - livecvd"), "the start page")
            wait_for(lambda: user32.IsWindowVisible(window), "it to show")
            assert subprocess.run([installer, "/S"]).returncode, "it replaced a running livecvd"
            user32.PostMessageW(window, WM_CLOSE, 0, 0)
            assert process.wait(120) == 0
        finally:
            process.kill()


def check_uninstall():
    subprocess.run(uninstall_command(), check=True)  # it starts a copy of itself, and ends
    wait_for(lambda: not uninstall_command(), "the uninstaller")
    assert not SHORTCUT.exists()
    assert [path.name for path in FOLDER.rglob("*")] == ["ucrtbase.dll"] * UNDER_WINE
    assert "protan" in SETTINGS.read_text()


def main(installer):
    # Nothing of this Python may help the app.
    os.environ["PATH"] = os.path.expandvars(r"%SystemRoot%\system32")
    for name in ("LIVECVD_SETTINGS", "PYTHONPATH"):
        os.environ.pop(name, None)
    SETTINGS.parent.mkdir(exist_ok=True)
    with SETTINGS.open("x") as file:  # never over someone's own
        file.write('version = 1\ndeficiency = "protan"\n')
    try:
        if UNDER_WINE:  # whose C runtime lacks the complex numbers that NumPy needs
            FOLDER.mkdir(parents=True, exist_ok=True)
            shutil.copy(Path(sys.base_prefix, "ucrtbase.dll"), FOLDER)
        check_install(installer)
        check_commands()
        check_window(installer)
        check_uninstall()
    finally:
        SETTINGS.unlink(missing_ok=True)
    print("the installer, the commands, the window and the uninstaller work")


if __name__ == "__main__":
    given = Path(sys.argv[1]).absolute()
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        main(given)
