"""Getting a picture into the window on a real desktop: the clipboard, a drop and the screen."""

import io
import subprocess
import sys
from pathlib import Path

import numpy as np
import PIL.Image
import pytest

from tests.desktop import require_programs, running
from tests.live_parts import PATIENCE, wait_for
from tests.window.on_desktop import CHART, FIXED, GREEN, Window, filtered, opened

pytestmark = pytest.mark.slow

CLIPBOARD = "xclip", "-selection", "clipboard", "-t", "image/png"


def test_a_first_visit_from_the_menu_choose_paste_and_copy(desktop, chart, own_settings):
    require_programs("xclip")
    own_settings.write_text('method = "daltonize"')
    quiet = {"env": desktop.environment, "stderr": subprocess.PIPE}
    with (
        running([*CLIPBOARD, "-quiet", chart], **quiet) as owner,
        running([sys.executable, "-m", "livecvd.window"], **quiet) as process,
    ):
        owner.stderr.readline()
        desktop.xdotool("windowactivate", "--sync", desktop.window("^Start - "))
        desktop.xdotool("key", "Tab", "Tab", "Return", "ctrl+v")
        window = Window(desktop, process, desktop.window("^Pasted picture"))
        window.shows(protan := filtered(deficiency="protan"))
        desktop.xdotool("windowactivate", "--sync", window.id, "key", "ctrl+c")
        owner.wait(PATIENCE)
        copied = subprocess.check_output([*CLIPBOARD, "-o"], env=desktop.environment)
        window.keys("q")
        assert (process.communicate(timeout=PATIENCE)[1], process.returncode) == ("", 0)
    assert (np.asarray(PIL.Image.open(io.BytesIO(copied)))[::90, ::160, :3] == protan).all()
    assert 'deficiency = "protan"' in own_settings.read_text()


def test_no_camera_opens_the_start_page_which_takes_a_file_from_another_program(desktop, chart):
    script = "from livecvd.live.sources.camera import devices; devices.cameras = list\n"
    script += "from livecvd import cli; cli.main()"
    quiet = {"env": desktop.environment, "stderr": subprocess.DEVNULL}
    with (
        running([sys.executable, "-c", script, "camera", *FIXED], **quiet) as process,
        running([sys.executable, Path(__file__).with_name("drag_source.py"), chart], **quiet),
    ):
        page, source = desktop.window("^Start - "), desktop.window("^drag source$")

        def dropped():
            desktop.xdotool("mousemove", "--window", source, 20, 20, "mousedown", 1)
            for x in range(100, 400, 50):
                desktop.xdotool("mousemove", "--window", page, x, 40, "sleep", 0.1)
            desktop.xdotool("mouseup", 1)
            return desktop.xdotool("search", "--onlyvisible", "--name", "^chart.png - ")

        Window(desktop, process, wait_for(dropped, "the drop")).shows(filtered())


@pytest.mark.parametrize("scale", ["1", "1.5"])
def test_a_region_is_dragged_out(desktop, chart, tmp_path, scale):
    PIL.Image.new("RGB", (32, 18)).save(black := tmp_path / "black.png")
    with (
        desktop.showing(chart, at=(20, 30)),
        opened(desktop, "play", black, *FIXED, QT_SCALE_FACTOR=scale) as window,
    ):
        window.keys("alt+s", "r")
        desktop.xdotool("windowactivate", "--sync", desktop.window("^Choose a part"))
        wait_for(lambda: (desktop.screenshot()[40, 30] < CHART[0, 0]).all(), "the dimmed screen")
        desktop.xdotool("mousemove", 320, 117, "mousedown", 1, "mousemove", 30, 40, "mouseup", 1)
        desktop.xdotool("windowactivate", "--sync", desktop.window("^Screen region"))
        window.shows(filtered()[0], without=filtered()[1], least=300)


def test_a_region_is_chosen_by_keys_or_not_at_all(desktop, chart):
    with opened(desktop, "play", chart, *FIXED) as window:
        for keys, title in (
            (["Escape"], "^chart.png"),
            (["shift+Left", "Return"], "^Screen region"),
        ):
            window.keys("alt+s", "r")
            desktop.xdotool("windowactivate", "--sync", desktop.window("^Choose a part"))
            window.keys(*keys)
            desktop.xdotool("windowactivate", "--sync", desktop.window(title))


def test_a_window_from_the_menu_shows_at_its_own_size(desktop, chart):
    blue = np.array((0, 90, 200), np.uint8)
    with desktop.workbench() as ask, opened(desktop, "play", chart, *FIXED) as window:
        ask("show", "ledger", (10, 40, 300, 200), blue.tolist(), "framed")
        desktop.xdotool("windowactivate", "--sync", desktop.window("^ledger$"))
        desktop.xdotool("windowactivate", "--sync", window.id)
        window.keys("alt+s", "w", "Return")
        desktop.window("^ledger - livecvd")

        def size():
            rows, columns = window.where(filtered(blue).ravel())
            return len(rows) and (np.ptp(columns) + 1, np.ptp(rows) + 1)

        wait_for(lambda: size() == (300, 200), "the window at full size")


@pytest.mark.parametrize("scale", ["1", "1.5"])
def test_the_window_opens_clear_of_a_region_and_names_what_the_pointer_is_on(desktop, chart, scale):
    arguments = "screen", "--region", "20,30,320,180", *FIXED
    with (
        desktop.showing(chart, at=(20, 30)),
        opened(desktop, *arguments, QT_SCALE_FACTOR=scale) as window,
    ):
        window.shows(filtered())
        left, top, _, _ = desktop.geometry(window.id)
        assert left >= 340 or top >= 210
        desktop.xdotool("mousemove", 20 + 170, 30 + 80)
        window.shows(GREEN, least=900)


def test_switching_to_the_screen_brings_no_feedback(desktop, chart, tmp_path):
    PIL.Image.new("RGB", (320, 180), (0, 90, 200)).save(blue := tmp_path / "blue.png")
    twice = filtered(filtered())
    assert (twice != filtered()).any(axis=2).all()
    with desktop.showing(chart, at=(600, 400)), opened(desktop, "play", blue, *FIXED) as window:
        desktop.xdotool("windowmove", "--sync", window.id, 200, 200)
        window.shows(filtered(np.array((0, 90, 200), np.uint8)))
        desktop.xdotool("mousemove", "--window", window.id, 60, 18, "click", 1)
        # From the end: lens, overlay, blue.png, part, window, monitor.
        window.keys(*["Up"] * 6, "Return")
        desktop.window("^Monitor 1")
        window.shows(filtered(), without=twice)  # the chart lies under the window
        window.keys("f")
        window.shows(filtered(), without=twice, least=160 * 90)
