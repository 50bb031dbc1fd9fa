"""Naming, grabbing and holding on a real X desktop, by their keys and their commands."""

import subprocess
import sys

import numpy as np
import pytest

from livecvd.frames.formats import PackedFrame
from livecvd.overlay.originals import Spot
from tests.desktop import running
from tests.live_parts import PATIENCE, wait_for
from tests.overlay.conftest import CONFUSED
from tests.support import assert_refused, run_cli

slow = pytest.mark.slow
RED, GREEN = (200, 40, 40), (40, 160, 40)
KEYS = "ctrl+alt+shift+"


@pytest.mark.parametrize(("x", "rgb"), [(19, (255, 255, 255)), (20, GREEN), (5, RED)])
def test_a_fill_is_named_up_to_its_edge_and_a_thin_line_by_its_ink(x, rgb):
    pixels = np.full((40, 40, 3), 255, np.uint8)
    pixels[:, 20:], pixels[:, 5] = GREEN, RED
    assert Spot(PackedFrame(pixels), x, 20).reading().rgb == rgb


def is_shown(session, title):
    return session.desktop.xdotool("search", "--onlyvisible", "--name", title)


@slow
@pytest.mark.parametrize("session", [None, "picom"], indirect=True)
def test_the_original_color_is_named_with_and_without_an_overlay(session):
    desktop = session.desktop
    session.ask("show", "left", (0, 0, 300, 480), RED)
    session.ask("show", "right", (300, 0, 340, 480), GREEN)
    session.wait_for_color(639, 479, GREEN, recolored=False)
    desktop.xdotool("mousemove", 639, 479)
    command = [sys.executable, "-m", "livecvd", "name"]
    with running(command, env=desktop.environment, stdout=subprocess.PIPE) as alone:
        assert alone.stdout.readline() == "green #28A028\n"
        left, top, width, height = desktop.geometry(desktop.window("^livecvd: green #28A028$"))
        assert left + width <= 640
        assert 400 < top + height < 479
        assert alone.wait(PATIENCE) == 0
    with session.overlay("--region", "0,0,200,200"):
        session.wait_for_color(100, 100, RED)
        assert run_cli("name", env=desktop.environment).stdout == "green #28A028\n"
        desktop.xdotool("mousemove", 100, 100, "key", f"{KEYS}n")
        left, top, *_ = desktop.geometry(desktop.window("^livecvd: .*red #C82828$"))
        session.wait_for_color(left + 5, top + 5, RED, recolored=False)  # its swatch
        session.wait_for_color(left + 5, top + 5, RED)


@slow
def test_a_grabbed_chart_opens_frozen_and_is_recolored_once(session):
    desktop = session.desktop
    session.ask("show", "page", (0, 0, 640, 480), RED)
    with session.overlay():
        session.wait_for_color(100, 100, RED)
        desktop.xdotool("key", f"{KEYS}g")
        desktop.window("^Choose a part")
        session.wait_for_color(320, 240, RED, recolored=False)
        session.ask("paint", "page", GREEN)
        assert_refused(run_cli("grab", env=desktop.environment), "already")
        desktop.xdotool("mousemove", 50, 50, "mousedown", 1, "mousemove", 300, 250, "mouseup", 1)
        window = desktop.window("^Grabbed picture - livecvd$")
        try:
            # With the overlay's method, and not the saved one.
            wanted = session.recolored(RED).astype(int)
            wait_for(
                lambda: (np.abs(desktop.screenshot(window) - wanted).max(axis=2) <= 1).mean() > 0.1,
                "the picture",
            )
        finally:
            desktop.xdotool("windowactivate", "--sync", window, "key", "ctrl+q")
        wait_for(lambda: not is_shown(session, "^Grabbed"), "it to close")


@slow
def test_a_grab_is_canceled_by_escape(session):
    command = [sys.executable, "-m", "livecvd", "grab"]
    with running(command, env=session.desktop.environment) as process:
        sheet = session.desktop.window("^Choose a part")
        session.desktop.xdotool("windowactivate", "--sync", sheet, "key", "Escape")
        assert process.wait(PATIENCE) == 0


@slow
def test_held_colors_stay_for_another_page_and_say_so(session):
    desktop = session.desktop
    assert_refused(run_cli("hold", env=desktop.environment), "livecvd overlay")
    session.chart("chart", (50, 100, 200, 200))
    with session.overlay("--smoothing", 0.1, method="auto"):
        index = session.most_changed(50, 200)
        x, color = 80 + 40 * index, CONFUSED[index]
        helped = session.wait_for_change(x, 200, color)
        desktop.xdotool("key", f"{KEYS}h")
        desktop.window("^livecvd: Colors held")
        session.draw("chart", np.full((200, 200, 3), color, np.uint8))
        wait_for(lambda: max(session.color_at(240, 200)) < 255, "the other page")
        assert np.abs(session.settled(40)[200, x].astype(int) - helped).max() <= 2
        assert "adapt" in run_cli("hold", env=desktop.environment).stderr
        session.wait_for_change(x, 200, helped)
        assert not is_shown(session, "Colors held")
