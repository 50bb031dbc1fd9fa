"""A private X desktop, with a window manager, that tests look at and drive as a user would."""

import json
import os
import shutil
import subprocess
import sys
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from unittest import mock

import mss
import numpy as np
import pytest

from livecvd.live.sources.screen.x11 import requests
from livecvd.live.sources.screen.x11.connection import Connection, word
from tests.live_parts import PATIENCE, wait_for
from tests.support import require

COMPOSITORS = {
    "picom": ["picom", "--config", os.devnull, "--backend", "xrender", "--no-vsync"],
    "xcompmgr": ["xcompmgr"],
    "shadows": ["xcompmgr", "-c"],
}


def require_programs(*programs):
    if sys.platform != "linux":
        pytest.skip("needs X11")
    for program in programs:
        require(shutil.which(program), f"{program} is not installed")


@contextmanager
def running(command, **keywords):
    with subprocess.Popen(list(map(str, command)), text=True, **keywords) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(PATIENCE)
            finally:
                process.kill()


def without_display():
    names = ("DISPLAY", "WAYLAND_DISPLAY", "XDG_SESSION_TYPE")
    return {k: v for k, v in os.environ.items() if k not in names and not k.startswith("QT_")}


@contextmanager
def private_desktop(width=1600, height=900, *, compositor=None, without=()):
    """`without` names extensions that the server is to lack."""
    require_programs("Xvfb", "openbox", "xdotool", "xwininfo")
    quiet = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    screen = ["-screen", 0, f"{width}x{height}x24", "-nolisten", "tcp", "-noreset"]
    for extension in without:
        screen += ["-extension", extension]
    with ExitStack() as stack:
        server = stack.enter_context(running(["Xvfb", "-displayfd", 1, *screen], **quiet))
        desktop = Desktop(f":{int(server.stdout.readline())}")
        manager = ["openbox", "--sm-disable", "--startup", "echo ready"]
        stack.enter_context(running(manager, env=desktop.environment, **quiet)).stdout.readline()
        if compositor:
            require_programs(COMPOSITORS[compositor][0])
            stack.enter_context(running(COMPOSITORS[compositor], env=desktop.environment, **quiet))
            wait_for(desktop.is_composited, compositor)
        yield desktop


class Desktop:
    def __init__(self, display):
        self.display = display

    @property
    def environment(self):
        return without_display() | {"DISPLAY": self.display}

    def enter(self, monkeypatch):
        """Make this the display of the test's own process."""
        for name in set(os.environ) - set(self.environment):
            monkeypatch.delenv(name)
        monkeypatch.setenv("DISPLAY", self.display)

    def connect(self):
        with mock.patch.dict(os.environ, DISPLAY=self.display):
            return closing(Connection())

    def is_composited(self):
        with self.connect() as x:
            return word(x.ask(requests.GET_SELECTION_OWNER, x.atom("_NET_WM_CM_S0"))[8:])

    def resize(self, width, height):
        """Change the resolution, to no more than the first."""
        require_programs("xrandr")
        mode, timing = f"{width}x{height}", (*[width] * 4, *[height] * 4)
        if mode not in self.run("xrandr").split():
            self.run("xrandr", "--newmode", mode, 1, *timing)
            self.run("xrandr", "--addmode", "screen", mode)
        self.run("xrandr", "--output", "screen", "--mode", mode)

    def workbench(self):
        return workbench(self.environment)

    def xdotool(self, *arguments):
        command = ["xdotool", *map(str, arguments)]
        return subprocess.run(
            command, env=self.environment, capture_output=True, text=True, timeout=PATIENCE
        ).stdout.strip()

    def screenshot(self, window=None):
        """RGB pixels of the desktop, or of where a window is."""
        with mss.MSS(display=self.display) as capture:
            pixels = np.array(capture.grab(capture.monitors[0]))[..., 2::-1]
        if window is None:
            return pixels
        left, top, width, height = self.geometry(window)
        return pixels[max(top, 0) : top + height, max(left, 0) : left + width]

    def geometry(self, window):
        """xdotool's own answer counts a frame's offset twice."""
        report = self.run("xwininfo", "-id", window)
        values = dict(line.strip().partition(":")[::2] for line in report.splitlines())
        keys = ("Absolute upper-left X", "Absolute upper-left Y", "Width", "Height")
        return tuple(int(values[key]) for key in keys)

    def run(self, *command):
        return subprocess.check_output(list(map(str, command)), env=self.environment, text=True)

    def window(self, title):
        search = ("search", "--onlyvisible", "--name", title)
        return wait_for(lambda: self.xdotool(*search), f"a window called {title}").split()[0]

    @contextmanager
    def showing(self, *pictures, at=(0, 0)):
        """Another program's window, with no frame, that shows these files in turn."""
        command = [sys.executable, Path(__file__).with_name("stage.py"), *at, *pictures]
        with running(command, env=self.environment) as process:
            yield self.window(f"^stage {process.pid}$")

    @contextmanager
    def livecvd(self, *arguments, **environment):
        """Gives the process and its window, which has the keyboard."""
        command = [sys.executable, "-m", "livecvd", *arguments]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        self.xdotool("mousemove", 0, 0)
        with running(command, env=self.environment | environment, **pipes) as process:

            def opened():
                assert process.poll() is None, process.stderr.read()
                return self.xdotool("search", "--onlyvisible", "--name", " - livecvd$")

            window = wait_for(opened, "the window")
            self.xdotool("windowactivate", "--sync", window)
            yield process, window


@contextmanager
def workbench(environment):
    """Another program. `ask("show", "a", ...)` calls that method of tests/workbench.py in it."""
    command = [sys.executable, Path(__file__).with_name("workbench.py")]
    with running(
        command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as process:

        def ask(*request):
            print(json.dumps(request), file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        yield ask
