"""The window's controls on a real desktop."""

import numpy as np
import PIL.Image
import pytest

from livecvd.files.writing.encoding import choose_encoding
from livecvd.files.writing.quality import Quality
from livecvd.files.writing.video_writer import VideoWriter
from tests.live_parts import PATIENCE, flat, wait_for
from tests.media import pictures, probe
from tests.support import run_cli
from tests.window.on_desktop import CHART, FIXED, GREEN, RED, filtered, opened

pytestmark = pytest.mark.slow


def test_views_and_controls(desktop, chart, own_settings):
    with opened(desktop, "play", chart, *FIXED) as window:
        window.shows(filtered(), without=CHART)
        window.keys("2")
        window.shows(filtered(simulate=True), without=filtered())
        window.keys("3")
        window.shows([CHART, filtered()])
        assert window.where(RED)[1].max() < window.where(filtered(RED).ravel())[1].min()
        window.keys("1", "alt+d", "Up")
        window.shows(protan := filtered(deficiency="protan"), without=CHART)
        desktop.xdotool("keydown", "o")  # while the list has the keyboard
        window.shows(CHART, without=protan)
        desktop.xdotool("keyup", "o")
        window.shows(protan, without=CHART)
        window.keys("z", "alt+t", "Next", "Next", "alt+v", "Left", "Left")
        window.shows(filtered(deficiency="protan", strength=0.6, severity=0.9))
        window.keys("alt+a")
        wait_for(own_settings.exists, "the saved settings")
    with opened(desktop, "play", chart) as window:
        window.shows(filtered(deficiency="protan", strength=0.6, severity=0.9))


def test_naming_and_matches_by_pointer_and_by_keyboard(desktop, chart):
    red, green = filtered()[0]
    with opened(desktop, "play", chart, *FIXED) as window:
        window.shows(filtered())
        window.point_at(red)
        window.shows(RED, least=900)  # the swatch has the original color
        desktop.xdotool("click", 1)
        window.shows(red, without=green)
        desktop.xdotool("mousemove_relative", 450, 0, "click", 1)
        window.shows(green, without=red)
        desktop.xdotool("click", 1)
        window.shows([red, green])
        desktop.xdotool("mousemove", 0, 0)
        window.keys("c", *["Left"] * 45)
        window.shows(RED, least=900)
        window.keys("m")
        window.shows(red, without=green)


def test_full_screen_on_top_snapshot_and_calibration(desktop, chart, tmp_path):
    (folder := tmp_path / "Pictures").mkdir()
    home = {
        "HOME": str(tmp_path),
        "XDG_CONFIG_HOME": str(tmp_path),
        "XDG_PICTURES_DIR": str(folder),
    }
    with opened(desktop, "play", chart, *FIXED, **home) as window:
        window.shows(filtered())
        window.keys("t")
        wait_for(lambda: window.has_state("ABOVE"), "staying on top")
        window.keys("f")
        window.shows(filtered(), least=0.95 * 1600 * 900 / 4)
        window.keys("s", "s", "Escape")
        wait_for(lambda: not window.has_state("FULLSCREEN"), "the window to come back")
        assert window.has_state("ABOVE")
        window.keys("t")
        wait_for(lambda: not window.has_state("ABOVE"), "an ordinary window")
        window.keys("alt+c")
        desktop.xdotool("windowactivate", "--sync", desktop.window("^Calibrate"), "key", "Escape")
        wait_for(lambda: desktop.xdotool("getactivewindow") == window.id, "the dialog to close")
    first, second = (np.asarray(PIL.Image.open(path)) for path in folder.iterdir())
    assert first.shape == second.shape == (180, 320, 3)
    assert (first[::90, ::160] == filtered()).all()


def test_pause_and_seek_while_the_recording_gets_no_view(desktop, tmp_path):
    clip, recording = tmp_path / "clip.mkv", tmp_path / "out.mp4"
    with VideoWriter(clip, choose_encoding(clip, Quality("ffv1")), rate=1) as writer:
        for second in range(400):
            writer.write(flat(RED if second < 100 else GREEN), second)
    red, green = filtered()[0]
    with opened(desktop, "play", clip, *FIXED, "--to", "preview", "--to", recording) as window:
        window.shows(red)
        window.keys("space", *["Right"] * 21)
        window.shows(green)
        window.keys("2")
        window.shows(filtered(GREEN, simulate=True))
        window.keys("Tab", "Tab", "Home")  # the position slider
        window.shows(filtered(RED, simulate=True))
    colors = pictures(recording, count=10_000)[:, 24, 32]
    assert int(probe(recording)["streams"][0]["nb_frames"]) == len(colors)
    distances = np.abs(colors[:, None] - [red, green]).max(axis=2)
    assert distances.min(axis=1).max() <= 8  # lossy coding, just after a cut
    assert set(distances.argmin(axis=1)) == {0, 1}


def test_the_wheel_zooms_and_a_drag_pans(desktop, chart):
    (red, green), (orange, purple) = filtered()
    with opened(desktop, "play", chart, *FIXED) as window:
        window.shows(filtered())
        window.point_at(red)
        desktop.xdotool("click", "--repeat", 4, 4)
        window.shows(red, without=[green, orange, purple])
        for _ in range(3):
            desktop.xdotool("mousemove", "--window", window.id, 800, 300, "mousedown", 1)
            desktop.xdotool("mousemove_relative", "--", -700, 0, "mouseup", 1)
        window.shows(green, without=[orange, purple], least=100_000)
        window.keys("0")
        window.shows(filtered())


@pytest.mark.parametrize(("key", "title"), [("ctrl+s", "^Save a"), ("ctrl+o", "^Open a")])
def test_a_request_to_terminate_is_obeyed_with_a_file_dialog_open(desktop, chart, key, title):
    with desktop.livecvd("play", chart, *FIXED) as (process, _):
        desktop.xdotool("key", key)
        desktop.window(title)
        process.terminate()
        assert process.wait(PATIENCE) == 0


def test_the_toggle_command_and_the_hot_key_switch_the_recoloring(desktop, chart):
    with opened(desktop, "play", chart, *FIXED) as window:
        window.shows(filtered())
        assert run_cli("toggle", env=desktop.environment).returncode == 0
        window.shows(CHART, without=filtered())
        window.keys("ctrl+alt+shift+c")
        window.shows(filtered(), without=CHART)
