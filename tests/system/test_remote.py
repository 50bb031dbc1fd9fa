import ctypes
import os
import signal
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from livecvd import settings
from livecvd.errors import UnavailableError
from livecvd.system import channel
from livecvd.system.calling import ask
from tests.desktop import private_desktop, running
from tests.live_parts import wait_for
from tests.support import assert_refused, run_cli

KEYS = "Ctrl+Alt+Shift+C"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="tests what only Linux has")


@pytest.fixture(autouse=True)
def folder(monkeypatch):
    """Not under tmp_path, which may be too long for a socket's address."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        for variable in ("XDG_RUNTIME_DIR", "TMPDIR", "TEMP", "TMP"):
            monkeypatch.setenv(variable, name)
        monkeypatch.setattr(tempfile, "tempdir", name)
        monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
        yield Path(name)


@contextmanager
def listener(keys="none", says="listening", **environment):
    if keys == "none":
        environment["QT_QPA_PLATFORM"] = "offscreen"
    command = [sys.executable, Path(__file__).with_name("listener.py"), keys]
    with running(command, env=os.environ | environment, stdout=subprocess.PIPE) as process:
        assert says in process.stdout.readline()
        yield process


def flips(process):
    process.kill()
    process.wait()
    return process.stdout.read().count("flipped")


@pytest.mark.skipif(sys.platform != "win32", reason="elsewhere a lock names the boot it is from")
def test_a_lock_left_at_shutdown_is_taken_though_its_process_id_recurs():
    lock = channel.claim("overlay")
    assert channel.claim("overlay") is None
    left = (path := Path(lock.fileName())).read_bytes()
    lock.unlock()
    path.write_bytes(left)
    assert channel.claim("overlay") is not None


def test_a_toggle_reaches_every_listener_even_after_a_crash():
    with listener() as crashing, listener() as second:
        assert ask("toggle") == ["", ""]
        assert flips(crashing) == 1
        assert ask("toggle") == [""]
        with listener() as third:
            assert ask("toggle") == ["", ""]
            assert (flips(second), flips(third)) == (3, 1)
    assert ask("toggle") == []


def test_the_command_toggles_or_says_that_nothing_runs():
    with listener() as process:
        assert run_cli("toggle").returncode == 0
        assert flips(process) == 1
    assert_refused(run_cli("toggle"), "livecvd overlay")


def test_a_reply_or_a_failure_comes_back():
    with listener():
        assert ask("name") == ["grün"]
        with pytest.raises(UnavailableError, match=r"^it will not$"):
            ask("lens")


@on_linux
def test_a_listener_that_hangs_is_said_to():
    with listener() as process:
        process.send_signal(signal.SIGSTOP)
        with pytest.raises(UnavailableError, match="does not answer"):
            ask("toggle", 0.1)
        process.kill()


@on_linux
def test_a_toggle_keeps_to_its_display_if_it_has_one(monkeypatch):
    with listener(DISPLAY=":7.0"):
        for display, reached in ((":7", [""]), (":70", []), ("", [""])):
            monkeypatch.setenv("DISPLAY", display)
            assert ask("toggle") == reached


@on_linux
def test_a_folder_that_others_can_enter_is_not_used(folder):
    (folder / f"livecvd-{os.getuid()}").mkdir()
    (folder / f"livecvd-{os.getuid()}").chmod(0o777)
    with pytest.raises(UnavailableError, match="not private"):
        ask("toggle")


@pytest.fixture
def press(monkeypatch):
    """Presses Ctrl+Alt+Shift and a key on X11, and then Num Lock."""
    with private_desktop(320, 240) as desktop:
        desktop.enter(monkeypatch)
        yield lambda key: desktop.xdotool("key", f"ctrl+alt+shift+{key}", "Num_Lock")


@pytest.mark.slow
def test_one_livecvd_holds_the_key_for_all_and_another_takes_over(press, folder):
    with listener(KEYS) as holder, listener(KEYS) as other:
        for _ in range(2):  # with Num Lock off and on
            press("c")
            assert holder.stdout.readline() == other.stdout.readline() == "flipped\n"
        assert flips(holder) == 0
        wait_for(
            lambda: any(_holder(lock) == other.pid for lock in folder.glob("*/*+C.*")), "the key"
        )
        assert ask("toggle") == [""]  # so its event loop has finished taking the key
        press("c")
        assert other.stdout.readline() == other.stdout.readline() == "flipped\n"


def _holder(lock):
    try:
        return int(lock.read_text().split()[0])
    except (OSError, IndexError):
        return None


@pytest.mark.slow
def test_a_key_that_another_program_holds_is_said_to_be_taken(press, folder):
    (elsewhere := folder / "other").mkdir()
    settings.save({"name_hotkey": "none", "grab_hotkey": "none"})
    with listener(KEYS, XDG_RUNTIME_DIR=str(elsewhere)), listener("Ctrl+Alt+Shift+9") as free:
        with listener(KEYS, says=f"{KEYS} is taken") as refused:
            assert ask("toggle") == ["", ""]
            assert flips(refused) == 1
        press("9")
        assert free.stdout.readline() == free.stdout.readline() == "flipped\n"


@pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")
def test_a_key_on_windows_is_held_delivered_and_let_go():
    from livecvd.system.hotkey.win32 import Key

    keys, presses = (["Ctrl", "Alt", "Shift"], "F9"), []
    held = Key(*keys, lambda: presses.append(1))
    with pytest.raises(OSError, match="taken"):
        Key(*keys, print)
    # The message that Windows posts for a press. A real press ends Wine 8's server.
    ctypes.windll.user32.PostThreadMessageW(held._thread.native_id, 0x312, 1, 0)
    wait_for(lambda: presses == [1], "the press")
    held.close()
    Key(*keys, print).close()
