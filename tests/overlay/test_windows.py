"""A table for each window, on a real X desktop."""

import numpy as np
import PIL.Image
import pytest

from livecvd.frames.areas import Box, Outline
from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.capture import Screen
from livecvd.showcase.demo_scene import DemoScene
from tests.live_parts import next_shot, wait_for
from tests.overlay.conftest import CONFUSED

pytestmark = [pytest.mark.slow, pytest.mark.parametrize("session", [None, "picom"], indirect=True)]
CHART = Area(40, 60, 200, 150)


def part(pixels, area):
    return pixels[area.box.slices].astype(int)


def test_a_chart_keeps_its_colors_among_other_windows_and_shares_them_with_its_menu(
    session, tmp_path
):
    desktop = session.desktop
    PIL.Image.fromarray(DemoScene("deutan")(0)).save(tmp_path / "wallpaper.png")
    desktop.run("hsetroot", "-fill", tmp_path / "wallpaper.png")
    window = session.chart("chart", CHART, "framed")
    session.wait_for_color(70, 150, CONFUSED[0], recolored=False)
    with session.overlay("--smoothing", 0.1, method="auto"):
        index = session.most_changed(CHART.left, 150)
        helped = session.wait_for_change(70 + 40 * index, 150, CONFUSED[index])
        before = session.settled()
        chart, bare = part(before, CHART), Area(260, 0, 380, 220)

        session.chart("other", (20, 300, 200, 150), colors=[CONFUSED[0], helped, (20, 110, 200)])
        session.wait_for_color(220 - 5, 300 + 145, (255, 255, 255), recolored=False)
        assert np.abs(part(session.settled(40), CHART) - chart).max() <= 2

        session.ask("show", "legend", (200, 100, 150, 30), CONFUSED[index], "tooltip")
        wait_for(
            lambda: np.abs(np.subtract(session.color_at(340, 115), helped)).max() <= 2, "the legend"
        )
        session.ask("call", "legend", "hide")

        desktop.xdotool("mousemove", 140, 50, "mousedown", 1)
        for step in range(1, 12):
            desktop.xdotool("mousemove", 140 + 30 * step, 50 + 22 * step)
        desktop.xdotool("mouseup", 1)
        moved = CHART.moved(330, 242)
        wait_for(lambda: desktop.geometry(window) == moved, "the drag")
        wait_for(lambda: np.abs(part(desktop.screenshot(), moved) - chart).max() <= 2, "the chart")
        after = session.settled(40)
        # No trail: where it has passed, the screen is as it is when all is painted anew.
        desktop.xdotool("key", "ctrl+alt+shift+h")
        desktop.window("Colors held")
        for shown in (False, True):
            desktop.xdotool("key", "ctrl+alt+shift+c")
            wait_for(lambda on=shown: session.is_on() == on, "the switch")
        below_notice = bare.moved(0, 40)
        assert np.abs(part(session.settled(), below_notice) - part(after, below_notice)).max() <= 2


def test_a_capture_of_the_screen_has_outlines_that_fit_its_pixels(session, monkeypatch):
    session.desktop.enter(monkeypatch)
    session.desktop.run("hsetroot", "-solid", "#203040")
    window = session.ask("show", "page", (100, 100, 120, 80), (200, 40, 40))
    session.wait_for_color(200, 170, (200, 40, 40), recolored=False)
    screen = Screen(region=Area(50, 50, 500, 400))
    try:
        assert next_shot(screen).windows == (Outline(Box(50, 50, 170, 130), window),)
        session.ask("call", "page", "move", 150, 130)
        wait_for(lambda: next_shot(screen).windows[0].box == (100, 80, 220, 160), "the move")
        assert tuple(next_shot(screen).frame.rgb[158, 218]) == (200, 40, 40)
    finally:
        screen.close()
