"""Our compositor is held against what the real server and real compositors show."""

from contextlib import closing

import numpy as np
import PIL.Image
import pytest

from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.x11.feeds import open_beneath
from tests.desktop import private_desktop, require_programs
from tests.live_parts import wait_for

RED, GREEN, BLUE, YELLOW = (200, 40, 40), (40, 160, 40), (40, 40, 200), (240, 220, 60)
WHOLE = Area(0, 0, 320, 240)


class Follower:
    """Keeps a picture up to date from the changed parts alone."""

    def __init__(self, ours, area=WHOLE):
        self._compositor, self._area = ours, area
        self.rgb, self.last = np.zeros((area.height, area.width, 3), int), None

    def update(self):
        if change := self._compositor.look(self._area, 0.01):
            part = change.part.within(Area(0, 0, 0, 0))
            self.rgb[part], self.last = change.frame.rgb[part], change
        return self.rgb

    def wait_to_match(self, desktop, color, present=True):
        def matches():
            real = desktop.screenshot()[self._area.within(WHOLE)]
            # Blending rounds differently by 1.
            agrees = np.abs(self.update() - real).max() <= 1
            return agrees and (np.abs(self.rgb - color) <= 2).all(axis=2).any() == present

        wait_for(matches, f"our picture to match the screen, with {color} there: {present}")


@pytest.mark.parametrize(
    "compositor",
    [None, *(pytest.param(name, marks=pytest.mark.slow) for name in ("picom", "xcompmgr"))],
)
def test_every_kind_of_window_looks_as_on_the_screen(compositor, monkeypatch, tmp_path):
    require_programs("hsetroot", "xrefresh")
    noise = np.random.default_rng(0).integers(90, 120, (240, 320, 3), np.uint8)
    PIL.Image.fromarray(noise).save(tmp_path / "wallpaper.png")
    with private_desktop(320, 240, compositor=compositor) as desktop, desktop.workbench() as ask:
        desktop.enter(monkeypatch)
        desktop.run("hsetroot", "-center", tmp_path / "wallpaper.png")
        ask("show", "cover", WHOLE, BLUE)
        wait_for(lambda: (desktop.screenshot()[-1, -1] == BLUE).all(), "the cover")
        with closing(open_beneath()) as ours:
            follower = Follower(ours, Area(10, 5, 300, 230))
            follower.wait_to_match(desktop, BLUE)
            ask("call", "cover", "close")
            follower.wait_to_match(desktop, BLUE, present=False)
            ask("show", "framed", (20, 40, 150, 150), RED, "framed")
            follower.wait_to_match(desktop, RED)
            ask("show", "round", (120, 20, 90, 70), GREEN, "round")
            follower.wait_to_match(desktop, GREEN)
            ask("show", "alpha", (140, 120, 60, 60), (0, 0, 200, 128), "alpha")
            follower.wait_to_match(desktop, (100, 20, 120) if compositor else (0, 0, 100))
            ask("show", "faded", (0, 150, 60, 60), (0, 200, 200), "faded")
            follower.wait_to_match(desktop, (100, 120, 120) if compositor else (0, 200, 200))
            ask("menu", 200, 150, YELLOW)
            follower.wait_to_match(desktop, YELLOW)
            ask("call", "menu", "close")
            ask("call", "framed", "raise_")
            ask("call", "round", "move", 250, -20)
            ask("paint", "framed", BLUE)
            follower.wait_to_match(desktop, BLUE)
            desktop.run("hsetroot", "-solid", "#102030")
            wait_for(lambda: (follower.update()[-1, -1] == (16, 32, 48)).all(), "the wallpaper")
            desktop.run("xrefresh")  # xcompmgr itself can miss a new wallpaper
            follower.wait_to_match(desktop, (16, 32, 48))
            assert follower.last.known is None


def test_only_what_changed_is_reported_and_a_still_desktop_gives_nothing(bench):
    desktop, ask = bench
    require_programs("xsetroot")
    with closing(open_beneath()) as ours:
        follower = Follower(ours)
        desktop.run("xsetroot", "-solid", "#102030")  # sets no property
        ask("show", "a", (30, 40, 50, 60), RED)
        follower.wait_to_match(desktop, RED)
        wait_for(lambda: ours.look(WHOLE, 0.2) is None, "stillness")
        ask("paint", "a", GREEN)
        follower.wait_to_match(desktop, GREEN)
        assert follower.last.part == (30, 40, 50, 60)
        desktop.run("xsetroot", "-mod", 3, 5, "-fg", "#F0DC3C")
        follower.wait_to_match(desktop, YELLOW)


@pytest.mark.slow
@pytest.mark.parametrize("compositor", ["picom", "xcompmgr"])
def test_a_compositors_own_background_is_guessed_and_said_to_be(compositor, monkeypatch):
    with private_desktop(320, 240, compositor=compositor) as desktop, desktop.workbench() as ask:
        desktop.enter(monkeypatch)
        ask("show", "a", (30, 40, 50, 60), RED)
        wait_for(lambda: (desktop.screenshot()[80, 50] == RED).all(), "the window")
        with closing(open_beneath()) as ours:
            follower = Follower(ours)
            follower.wait_to_match(desktop, RED)
            ask("call", "a", "move", 200, 100)
            ask("paint", "a", GREEN)
            wait_for(lambda: (follower.update()[150, 240] == GREEN).all(), "the move")
            follower.wait_to_match(desktop, GREEN)
            assert follower.last.known == ((200, 100, 50, 60),)
