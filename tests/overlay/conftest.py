import subprocess
import sys
from collections import deque
from contextlib import contextmanager
from itertools import count

import numpy as np
import PIL.Image
import pytest

import livecvd
from livecvd.live.sources.screen.area import Area
from tests.desktop import private_desktop, require_programs, running
from tests.live_parts import wait_for

# A fixed method, so that a color comes out the same whatever else is on the screen.
METHOD = "daltonize"
CONFUSED = (190, 90, 60), (110, 135, 55)  # by a deutan


class Session:
    """A desktop with another program on it, and what tests ask about the overlay there."""

    def __init__(self, desktop, ask, folder):
        self.desktop, self.ask = desktop, ask
        self._folder, self._numbers = folder, count()

    @contextmanager
    def overlay(self, *arguments, program=("-m", "livecvd"), method=METHOD, **environment):
        command = [sys.executable, *program, "overlay", "-m", method, *arguments]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        with running(command, env=self.desktop.environment | environment, **pipes) as process:
            assert process.stdout.readline(), process.stderr.read()
            yield process

    @staticmethod
    def recolored(rgb):
        pixels = np.array(rgb, np.uint8, ndmin=3)
        return livecvd.recolor(pixels, "deutan", method=METHOD).reshape(np.shape(rgb))

    def color_at(self, x, y):
        return tuple(self.desktop.screenshot()[y, x].tolist())

    def wait_for_color(self, x, y, color, *, recolored=True):
        wanted = self.recolored(color).astype(int) if recolored else np.array(color)
        assert not recolored or np.abs(wanted - color).max() > 10, "that would prove nothing"
        wait_for(lambda: np.abs(self.color_at(x, y) - wanted).max() <= 1, f"{wanted} at {x},{y}")

    def wait_for_picture(self, plain, area=None):
        """The screen is `plain`, with every pixel in the area recolored."""
        wanted = plain.astype(int)
        inside = np.s_[:] if area is None else Area(*area).within(Area(0, 0, 0, 0))
        wanted[inside] = self.recolored(plain[inside])
        # A compositor's blending may round differently by 1, which the recoloring can double.
        wait_for(lambda: np.abs(self.desktop.screenshot() - wanted).max() <= 2, "the picture")

    def settled(self, times=10):
        """A screenshot, once it has been the same many times in a row."""
        recent = deque(maxlen=times)

        def is_steady():
            recent.append(self.desktop.screenshot())
            return len(recent) == recent.maxlen and all((r == recent[0]).all() for r in recent)

        wait_for(is_steady, "a still screen")
        return recent[0]

    def chart(self, name, place, kind="plain", colors=CONFUSED):
        """A window with bars in these colors, the first 30 and the second 70 pixels in."""
        pixels = np.full((place[3], place[2], 3), 255, np.uint8)
        for index, color in enumerate(colors):
            pixels[25:-10, 10 + 40 * index : 45 + 40 * index] = color
        window = self.ask("show", name, place, (255, 255, 255), kind)
        self.draw(name, pixels)
        return window

    def draw(self, name, pixels):
        PIL.Image.fromarray(pixels).save(path := self._folder / f"{next(self._numbers)}.png")
        self.ask("draw", name, str(path))

    def wait_for_change(self, x, y, color):
        """Gives what the color has become, once the screen is still."""
        wait_for(lambda: np.abs(np.subtract(self.color_at(x, y), color)).max() > 10, "a change")
        return tuple(self.settled(40)[y, x].tolist())

    def most_changed(self, left, y):
        """Which bar of a chart is, once one of them has been recolored."""

        def changes():
            shown = [self.color_at(left + 30 + 40 * index, y) for index in range(2)]
            return np.abs(np.subtract(shown, CONFUSED)).max(axis=1)

        wait_for(lambda: changes().max() > 10, "the chart to be recolored")
        return int(changes().argmax())

    def is_on(self):
        return bool(self.desktop.xdotool("search", "--onlyvisible", "--name", "^livecvd overlay$"))

    def pane(self):
        return self.desktop.geometry(self.desktop.window("^livecvd overlay$"))


@pytest.fixture
def session(request, tmp_path):
    """The parameter, if there is one, names a compositor."""
    require_programs("hsetroot")
    compositor = getattr(request, "param", None)
    with private_desktop(640, 480, compositor=compositor) as desktop, desktop.workbench() as ask:
        desktop.xdotool("mousemove", 0, 0)
        yield Session(desktop, ask, tmp_path)
