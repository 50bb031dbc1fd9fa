import os
import sys
from unittest import mock

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QRect

import livecvd
from livecvd.overlay.lens import dragged
from livecvd.system import calling
from tests.desktop import private_desktop, running
from tests.live_parts import PATIENCE, wait_for

RED, GREEN = (200, 40, 40), (40, 160, 40)


@pytest.mark.parametrize(
    ("edges", "by", "result"),
    [
        ((0, 0), (5, -7), (105, 93, 200, 100)),
        ((1, 1), (5, -7), (100, 100, 205, 93)),
        ((-1, 0), (5, -7), (105, 100, 195, 100)),
        ((-1, -1), (500, 500), (268, 168, 32, 32)),
    ],
)
def test_dragging_an_edge_leaves_the_opposite_one_in_place(edges, by, result):
    assert dragged(QRect(100, 100, 200, 100), edges, QPoint(*by)) == QRect(*result)


@pytest.mark.slow
@pytest.mark.parametrize("session", [None, "picom"], indirect=True)
def test_it_is_moved_resized_clicked_through_and_names_colors(session):
    desktop, ask = session.desktop, session.ask
    ask("show", "left", (0, 0, 300, 480), RED)
    right = ask("show", "right", (300, 0, 340, 480), GREEN)
    desktop.xdotool("windowactivate", "--sync", right)

    def drag(x, y, across, down):
        start, end = ("mousemove", x, y), ("mousemove", x + across, y + down)
        desktop.xdotool(*start, "mousedown", 1, *end, "mouseup", 1)

    with session.overlay("--lens", "200x100") as process:
        assert session.pane() == (220, 190, 200, 100)
        session.wait_for_color(220, 190, RED)
        session.wait_for_color(419, 289, GREEN)
        desktop.window("lens: .*green.* #28A028")  # in the middle, while the pointer is outside
        drag(260, 170, -100, 20)  # by the bar
        wait_for(lambda: session.pane() == (120, 210, 200, 100), "the move")
        drag(322, 312, 40, 30)  # by a corner
        wait_for(lambda: session.pane() == (120, 210, 240, 130), "the new size")
        session.wait_for_color(359, 339, GREEN)
        session.wait_for_color(410, 280, GREEN, recolored=False)
        assert desktop.xdotool("getwindowfocus") == str(right)
        desktop.xdotool("mousemove", 200, 250, "click", 1)
        wait_for(lambda: ask("log") == ["click left (200, 250)"], "the click")
        left, top, width, _ = desktop.geometry(desktop.window("lens: .*red.* #C82828"))
        desktop.xdotool("mousemove", left + width - 10, top + 12, "click", 1)
        assert process.wait(PATIENCE) == 0


@pytest.mark.slow
def test_it_follows_the_pointer_to_the_edge_and_waits_for_shift(session):
    desktop = session.desktop
    session.ask("show", "page", (0, 0, 640, 480), RED)
    with session.overlay("--lens", "101x81", "--follow"):
        desktop.xdotool("mousemove", 400, 300)
        wait_for(lambda: session.pane() == (350, 260, 101, 81), "the lens to follow")
        session.wait_for_color(400, 300, RED)
        session.ask("show", "mark", (410, 290, 40, 50), GREEN)
        desktop.xdotool("keydown", "Shift_L", "mousemove", 440, 330)
        desktop.window("lens: .*#28A028")
        assert session.pane() == (350, 260, 101, 81)
        desktop.xdotool("keyup", "Shift_L", "mousemove", 639, 0)
        wait_for(lambda: session.pane() == (539, 0, 101, 81), "the corner")
        session.wait_for_color(639, 0, RED)


@pytest.mark.slow
def test_it_is_started_from_a_running_overlay_finds_matches_and_shows_what_is_seen(session):
    desktop = session.desktop
    session.ask("show", "left", (0, 0, 320, 480), RED)
    session.ask("show", "right", (320, 0, 320, 480), GREEN)

    def choose(key):
        left, top, *_ = desktop.geometry(desktop.window("^livecvd lens"))
        desktop.xdotool("mousemove", left + 60, top + 12, "click", 3)
        wait_for(lambda: max(session.color_at(left + 64, top + 200)) > 220, "the menu")
        desktop.xdotool("key", key)

    with session.overlay(), mock.patch.dict(os.environ, desktop.environment, clear=True):
        calling.ask(calling.LENS)
        wait_for(lambda: session.is_on() and session.pane() == (80, 80, 480, 320), "the lens")
        session.wait_for_color(30, 300, RED, recolored=False)
        green = session.wait_for_change(500, 300, GREEN)
        choose("m")
        desktop.xdotool("windowactivate", "--sync", desktop.window("^Choose a part"))
        desktop.xdotool("mousemove", 30, 300, "click", 1)  # outside the lens, as a legend may be
        desktop.window("^livecvd: Matches of .*red$")
        session.wait_for_color(100, 300, RED)
        session.wait_for_change(500, 300, green)
        choose("m")
        session.wait_for_color(500, 300, GREEN)
        choose("o")
        seen = livecvd.simulate(np.array([[GREEN]], np.uint8), "deutan")[0, 0].astype(int)
        wait_for(lambda: np.abs(session.color_at(500, 300) - seen).max() <= 2, "the simulation")


@pytest.mark.slow
@pytest.mark.parametrize("session", ["shadows"], indirect=True)
def test_no_shadow_falls_inside_it_and_its_bar_is_seen_at_any_size(session):
    desktop = session.desktop
    session.ask("show", "page", (0, 0, 640, 480), RED)
    with session.overlay("--lens", "400x200"):
        session.wait_for_color(320, 240, RED)
        left, top, width, height = session.pane()
        desktop.xdotool("mousemove", left + 100, top + height + 2, "mousedown", 1)
        desktop.xdotool("mousemove", left + 100, 479, "mouseup", 1)
        desktop.xdotool("mousemove", left + 100, top - 2, "mousedown", 1)
        desktop.xdotool("mousemove", left + 100, 0, "mouseup", 1)
        wait_for(lambda: session.pane()[3] > 470, "the whole height")
        ends = 12, 468  # the bar is at one of them
        wait_for(
            lambda: any(min(session.color_at(left + 2 * width // 5, y)) > 200 for y in ends),
            "its bar",
        )


@pytest.mark.slow
@pytest.mark.parametrize(("size", "width"), [((), 960), (("480x320",), 480)])
def test_its_bar_is_no_wider_than_it_at_twice_the_scale(size, width):
    with private_desktop(1280, 900) as desktop:
        resources = "RESOURCE_MANAGER"
        desktop.run("xprop", "-root", "-f", resources, "8s", "-set", resources, "Xft.dpi:\t192\n")
        command = [sys.executable, "-m", "livecvd", "overlay", "--lens", *size]
        with running(command, env=desktop.environment):
            frame, pane = (desktop.geometry(desktop.window(f"^livecvd {n}")) for n in ("l", "o"))
    assert pane[2] == width
    assert frame[2] == width + 2 * (pane[0] - frame[0]) < width + 50
