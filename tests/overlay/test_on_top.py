"""The overlay on a real X desktop, judged by screenshots and by what a program beneath gets."""

import signal
import subprocess
import sys
from itertools import cycle
from pathlib import Path

import numpy as np
import PIL.Image
import pytest

from tests.desktop import private_desktop, require_programs, running
from tests.live_parts import PATIENCE, wait_for
from tests.support import assert_refused, run_cli

pytestmark = pytest.mark.slow
everywhere = pytest.mark.parametrize("session", [None, "picom", "xcompmgr"], indirect=True)
RED, GREEN, PINK, BROWN = (200, 40, 40), (40, 160, 40), (240, 90, 160), (170, 60, 20)
KEY = "ctrl+alt+shift+c"


@everywhere
def test_everything_beneath_is_recolored_once_and_can_be_used(session, tmp_path):
    desktop, ask = session.desktop, session.ask
    wallpaper = np.random.default_rng(0).integers(0, 256, (480, 640, 3), np.uint8)
    PIL.Image.fromarray(wallpaper).save(tmp_path / "wallpaper.png")
    desktop.run("hsetroot", "-center", tmp_path / "wallpaper.png")
    page = ask("show", "page", (0, 0, 640, 480), RED)
    desktop.xdotool("windowactivate", "--sync", page)
    session.wait_for_color(300, 300, RED, recolored=False)
    with session.overlay() as process:
        session.wait_for_color(300, 300, RED)
        assert desktop.xdotool("getwindowfocus") == str(page)
        desktop.xdotool("mousemove", 120, 130, "click", 1, "click", 5, "key", "x")
        used = ["click page (120, 130)", "wheel page", "key page x"]
        wait_for(lambda: ask("log") == used, "the click, the wheel and the key")

        ask("menu", 400, 300, PINK)
        session.wait_for_color(402, 305, PINK)
        desktop.xdotool("mousemove", 420, 310, "mousemove", 421, 311, "click", 1)
        wait_for(lambda: ask("log") == [*used, "menu Open"], "the menu's choice")

        ask("call", "page", "resize", 300, 300)  # uncovers wallpaper that it has never seen
        ask("show", "round", (250, 50, 150, 120), GREEN, "round")
        ask("show", "alpha", (250, 250, 120, 120), (0, 200, 0, 128), "alpha")
        ask("show", "faded", (50, 250, 120, 120), PINK, "faded")
        ask("show", "framed", (450, 300, 120, 120), BROWN, "framed")
        session.wait_for_color(520, 400, BROWN)
        ask("show", "tooltip", (450, 100, 80, 30), GREEN, "tooltip")
        session.wait_for_color(500, 120, GREEN)
        desktop.xdotool("key", KEY)
        session.wait_for_color(520, 400, BROWN, recolored=False)
        plain = session.settled()
        assert (plain[440:] == wallpaper[440:]).all()
        assert run_cli("toggle", env=desktop.environment).returncode == 0
        session.wait_for_picture(plain)

        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == 0
        assert "Traceback" not in process.stderr.read()


@pytest.mark.parametrize("scale", [{}, {"QT_SCALE_FACTOR": "1.5", "QT_SCREEN_SCALE_FACTORS": "2"}])
def test_a_region_is_recolored_pixel_for_pixel_at_any_scale(session, scale):
    session.ask("show", "page", (31, 17, 300, 200), RED)
    session.wait_for_color(100, 100, RED, recolored=False)
    plain = session.settled()
    resources = "RESOURCE_MANAGER"  # where desktops keep their scale
    session.desktop.run(
        "xprop", "-root", "-f", resources, "8s", "-set", resources, "Xft.dpi:\t168\n"
    )
    with session.overlay("--region", "33,19,101,77", **scale):
        session.wait_for_picture(plain, (33, 19, 101, 77))


@pytest.mark.parametrize("session", [None, "picom"], indirect=True)
def test_it_hides_while_any_part_hangs_and_then_comes_back(session, tmp_path):
    ask = session.ask
    ask("show", "page", (0, 0, 300, 200), RED)
    with session.overlay(program=(Path(__file__).with_name("hanging.py"), tmp_path)) as process:
        for part, color in (("capture", GREEN), ("filter", PINK), ("gui", BROWN)):
            (tmp_path / part).touch()
            ask("paint", "page", color)
            session.wait_for_color(100, 100, color, recolored=False)
            (tmp_path / part).unlink()
            session.wait_for_color(100, 100, color)
        process.send_signal(signal.SIGSTOP)  # as at Ctrl-Z
        try:
            ask("paint", "page", RED)
            session.wait_for_color(100, 100, RED, recolored=False)
        finally:
            process.send_signal(signal.SIGCONT)
        session.wait_for_color(100, 100, RED)
        (tmp_path / "capture").touch()
        process.terminate()
        assert process.wait(PATIENCE) == 0
        assert process.stderr.read().count("cannot keep up") == 1


LOCKED_AT_FIRST = """
import sys
from livecvd.cli import main
from livecvd.live.sources.screen.contract import screen_gone
from livecvd.live.sources.screen.x11 import feeds

refusals, open_beneath = [screen_gone()] * 4, feeds.open_beneath

def once_unlocked():
    if refusals:
        raise refusals.pop()
    return open_beneath()

feeds.open_beneath, sys.stderr = once_unlocked, None
main()
"""


def test_with_no_console_it_waits_for_a_locked_screen(session):
    session.ask("show", "page", (0, 0, 300, 200), RED)
    with session.overlay(program=("-c", LOCKED_AT_FIRST)):
        session.wait_for_color(100, 100, RED)


def test_it_follows_the_resolution_and_the_monitors(session):
    desktop = session.desktop
    desktop.run("hsetroot", "-solid", "#C82828")
    desktop.resize(400, 300)
    with session.overlay():
        assert session.pane() == (0, 0, 400, 300)
        desktop.resize(640, 480)
        session.wait_for_color(639, 479, RED)
        desktop.run("xrandr", "--setmonitor", "*right", "300/80x480/120+340+0", "screen")
        wait_for(lambda: session.pane() == (340, 0, 300, 480), "the new primary monitor")
        session.wait_for_color(339, 100, RED, recolored=False)
        session.wait_for_color(340, 100, RED)


def test_a_second_overlay_is_refused_and_a_duration_ends_the_first(session):
    environment = session.desktop.environment
    with session.overlay():
        assert_refused(run_cli("overlay", env=environment), "already running")
    result = run_cli("overlay", "--duration", 0.2, "--hotkey", "alt+f7", env=environment)
    assert result.returncode == 0
    assert "Alt+F7" in result.stdout


def test_a_taken_key_is_said_and_toggle_still_works(session):
    desktop = session.desktop
    desktop.run("hsetroot", "-solid", "#C82828")
    with session.overlay("--hotkey", "Alt+F4") as process:  # the window manager's
        session.wait_for_color(9, 9, RED)
        run_cli("toggle", env=desktop.environment)
        session.wait_for_color(9, 9, RED, recolored=False)
        process.terminate()
        assert "Alt+F4 is taken" in process.stderr.read()


def test_a_server_that_cannot_show_what_is_beneath_is_refused():
    with private_desktop(320, 240, without=["Composite"]) as desktop:
        assert_refused(run_cli("overlay", env=desktop.environment), "Composite")


def test_the_tray_icon_switches_sets_the_strength_and_quits(session):
    require_programs("trayer")
    desktop = session.desktop
    desktop.run("hsetroot", "-solid", "#C82828")
    tray = ["trayer", "--edge", "top", "--align", "left", "--widthtype", "pixel", "--width", 30]
    with running(tray, env=desktop.environment, stderr=subprocess.DEVNULL):
        panel = desktop.window("^panel$")
        with session.overlay() as process:
            wait_for(
                lambda: "livecvd" in desktop.run("xwininfo", "-tree", "-id", panel), "the icon"
            )
            places = cycle([(6, 6), (20, 18)])  # two clicks in one place would be a double click

            def click(button):
                desktop.xdotool("mousemove", *next(places), "click", button)

            def menu_shows():
                return (desktop.screenshot()[40:100, 30:60].min(axis=2) > 200).any()

            def choose(key):
                wait_for(lambda: not menu_shows(), "no menu")
                click(3)
                wait_for(menu_shows, "the menu")
                desktop.xdotool("key", key)

            for recolored in (False, True):
                click(1)
                session.wait_for_color(600, 400, RED, recolored=recolored)
            choose("5")
            halfway = (session.recolored(RED).astype(int) + RED) / 2
            wait_for(
                lambda: np.abs(session.color_at(600, 400) - halfway).max() <= 2, "the strength"
            )
            choose("q")
            assert process.wait(PATIENCE) == 0


@pytest.mark.parametrize("command", [("screen", "--region", "0,0,64,64"), ("calibrate",)])
def test_it_steps_aside_for_a_preview_of_the_screen_and_for_calibration(session, command):
    session.desktop.run("hsetroot", "-solid", "#C82828")
    with session.overlay():
        session.wait_for_color(5, 5, RED)
        program = [sys.executable, "-m", "livecvd", *command]
        with running(program, env=session.desktop.environment) as window:
            session.desktop.window(" livecvd$")
            pane = "search", "--onlyvisible", "--name", "^livecvd overlay$"
            wait_for(lambda: not session.desktop.xdotool(*pane), "the overlay to hide")
            window.kill()  # which leaves its request behind
        session.wait_for_color(5, 5, RED)


def test_a_start_page_stops_an_overlay_that_it_did_not_start(session):
    desktop = session.desktop
    page = [sys.executable, "-m", "livecvd.window"]
    with session.overlay() as overlay, running(page, env=desktop.environment):
        desktop.xdotool("windowactivate", "--sync", desktop.window("^Start - livecvd$"))
        desktop.xdotool("key", "alt+v")
        assert overlay.wait(PATIENCE) == 0
