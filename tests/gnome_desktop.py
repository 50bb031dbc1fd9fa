"""A private GNOME desktop on Wayland, that tests look at and drive as a user would.

LIVECVD_WAYLAND_DESKTOP names a program that runs a command on a new desktop of 1280 × 720, with
its portal and PipeWire, and with a `desktop` command on the PATH that plays the user. It keeps its
home in WAYLAND_DESKTOP_HOME, and takes GNOME from the Debian of WAYLAND_DESKTOP_SUITE, if given.
"""

import json
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from PIL import Image

from tests.desktop import running
from tests.live_parts import PATIENCE, wait_for
from tests.support import require

_REPORT_AND_WAIT = "import json, os; print(json.dumps(dict(os.environ)), flush=True); os.read(0, 1)"
_PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
_STOP_SHARING = 1192, 16  # the button in the top bar


@contextmanager
def private_gnome(folder, kind=None, **settings):
    program = os.environ.get("LIVECVD_WAYLAND_DESKTOP")
    require(program, "set LIVECVD_WAYLAND_DESKTOP to a program that runs a command on GNOME")
    environment = os.environ | {"WAYLAND_DESKTOP_SIZE": "1280x720", "WAYLAND_DESKTOP_WAIT": "90"}
    environment |= {f"WAYLAND_DESKTOP_{key.upper()}": str(value) for key, value in settings.items()}
    command = [program, sys.executable, "-c", _REPORT_AND_WAIT]
    with running(command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as run:
        report = run.stdout.readline()
        assert report, "the desktop did not start"
        yield (kind or Gnome)(json.loads(report), folder)


class Gnome:
    def __init__(self, environment, folder):
        self._environment, self._folder = environment, folder

    def enter(self, monkeypatch):
        """Make this the desktop of the test's own process, and so of those that it starts."""
        for name in ("DISPLAY", "QT_QPA_PLATFORM", "PIPEWIRE_REMOTE", "PULSE_SERVER"):
            monkeypatch.delenv(name, raising=False)
        for name, value in self._environment.items():
            if name.startswith(("XDG_", "DBUS_", "WAYLAND_", "GSETTINGS_", "PATH")):
                monkeypatch.setenv(name, value)

    def do(self, *words):
        command = ["desktop", *map(str, words)]
        return subprocess.check_output(command, env=self._environment, text=True, timeout=PATIENCE)

    @contextmanager
    def answering(self, *words):
        """The block must bring up the sharing dialog."""
        with running(["desktop", *words], env=self._environment) as user:
            yield
            assert user.wait(2 * PATIENCE) == 0

    def stop_sharing(self):
        self.do("click", *_STOP_SHARING)

    def screenshot(self, how="screenshot"):
        """With "monitor", what the monitor shows, and not the desktop painted anew."""
        self.do(how, path := self._folder / "screenshot.png")
        with Image.open(path) as picture:
            return np.asarray(picture.convert("RGB"))

    def windows(self):
        """Left, top, width and height, by title."""
        lines = (line.split(" ", 4) for line in self.do("windows").splitlines())
        return {title: tuple(map(int, box)) for *box, title in lines}

    def window(self, title):
        return wait_for(lambda: self.windows().get(title), f"a window called {title}")

    @contextmanager
    def showing(self, picture):
        """Another program's window, with no frame. Gives its process."""
        command = [sys.executable, Path(__file__).with_name("stage.py"), 0, 0, picture]
        with running(command, env=self._environment) as process:
            self.window(f"stage {process.pid}")
            yield process

    def livecvd(self, *arguments):
        return running([sys.executable, "-m", "livecvd", *arguments], **_PIPES)
