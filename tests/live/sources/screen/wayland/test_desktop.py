"""On a real GNOME desktop, with its portal and PipeWire."""

import os
from contextlib import closing

import numpy as np
import pytest
from PIL import Image

import livecvd
from livecvd.live.sources.camera.devices import cameras
from livecvd.live.sources.screen import choice
from livecvd.live.sources.screen.wayland import tokens
from livecvd.live.sources.screen.wayland.crop_and_mask import GRAY, OUTLINE_RGB
from tests.gnome_desktop import private_gnome
from tests.live_parts import PATIENCE, check_source_contract, wait_for
from tests.media import COLORS, frame_times, patch_colors, patches, pictures, probe
from tests.support import assert_refused, run_cli

pytestmark = pytest.mark.slow

RED, GREEN = (200, 40, 30), (40, 160, 60)


@pytest.fixture(scope="module")
def shared_gnome(tmp_path_factory):
    with private_gnome(tmp_path_factory.mktemp("gnome")) as gnome:
        yield gnome


@pytest.fixture
def gnome(shared_gnome, monkeypatch, tmp_path):
    shared_gnome.enter(monkeypatch)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    shared_gnome.do("background", bytes(RED).hex())
    return shared_gnome


def daltonized(color):
    return livecvd.recolor(np.uint8([[color]]), "deutan", method="daltonize")


def where(pixels, color, tolerance=2):
    """The tolerance is for the table, which is within two code values of the exact method."""
    return (np.abs(pixels.astype(int) - color) <= tolerance).all(axis=2)


def bounds(found):
    rows, columns = np.nonzero(found)
    return np.s_[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]


def test_a_still_monitor_is_recorded_throughout_and_the_choice_is_remembered(gnome, tmp_path):
    flags = "screen", "-m", "daltonize", "--duration", 2, "--to"
    with gnome.answering("share"):
        result = run_cli(*flags, tmp_path / "a.mp4")
    assert result.returncode == 0, result.stderr
    assert "Shared monitor: 1280x720 at 30 fps" in result.stdout
    assert 1.5 < frame_times(tmp_path / "a.mp4")[-1] < 2.1
    assert where(
        pictures(tmp_path / "a.mp4", "fps=2")[-1][40:], daltonized(RED), 5
    ).all()  # lossy coding

    # Nobody answers a dialog now.
    assert run_cli(*flags, tmp_path / "b.mp4", "--region", "100,100,64,48").returncode == 0
    assert pictures(tmp_path / "b.mp4")[0].shape[:2] == (48, 64)

    with gnome.answering("cancel"):
        assert_refused(run_cli(*flags, tmp_path / "c.mp4", "--choose"), "canceled")
    assert not (tmp_path / "c.mp4").exists()


def test_the_source_keeps_the_contract_and_follows_the_screen_and_the_pointer(gnome):
    tokens.remember("screen", "a damaged token")
    with gnome.answering("share"):
        source = choice.open_screen()
    assert (check_source_contract(source)[40:] == RED).all()
    with closing(choice.open_screen()) as source:
        gnome.do("background", bytes(GREEN).hex())
        wait_for(lambda: (source.read().frame.rgb[40:] == GREEN).all(), "the new background")
        gnome.do("move", 300, 200)
        wait_for(lambda: choice.shared_pointer(source) == (300, 200), "the pointer")


def test_stop_sharing_gets_one_line_and_leaves_a_whole_recording(gnome, tmp_path):
    path = tmp_path / "a.mp4"
    with gnome.livecvd("screen", "-m", "none", "--to", path) as process:
        gnome.do("share")
        wait_for(path.exists, "the recording to start")
        gnome.stop_sharing()
        _, told = process.communicate(timeout=PATIENCE)[1].splitlines()
    assert (process.returncode, "sharing was stopped" in told) == (1, True)
    assert int(probe(path)["streams"][0]["nb_frames"]) == len(frame_times(path)) > 0


def test_one_window_is_recorded_at_its_own_size(gnome, tmp_path):
    path = tmp_path / "a.mkv"
    with gnome.showing(patches(tmp_path / "chart.png")), gnome.answering("share", "window"):
        result = run_cli("screen", "--window", "-m", "none", "--duration", 1, "--to", path)
    assert "Shared window: 128x64" in result.stdout, result.stderr
    assert np.abs(patch_colors(pictures(path)[-1]) - COLORS).max() <= 5  # lossy coding


def test_a_still_window_is_shown_at_full_size_and_the_controls_act_on_it(gnome, tmp_path):
    Image.new("RGB", (402, 258), GREEN).save(tmp_path / "green.png")
    with (
        gnome.showing(tmp_path / "green.png") as stage,
        gnome.livecvd("screen", "-m", "daltonize", "--window") as process,
    ):
        gnome.do("share", "window", "stage")
        gnome.window("Shared window - livecvd")

        def shown_whole(color):
            left, top, width, height = gnome.window("Shared window - livecvd")
            found = where(gnome.screenshot()[top : top + height, left : left + width], color)
            return found.sum() == 402 * 258

        wait_for(lambda: shown_whole(daltonized(GREEN)), "the window at full size")
        gnome.do("key", "2")
        seen = livecvd.simulate(daltonized(GREEN), "deutan")
        wait_for(lambda: shown_whole(seen), "the view as seen")
        gnome.do("key", "1")
        assert run_cli("toggle").returncode == 0
        wait_for(lambda: shown_whole(GREEN), "the filter to be switched off")
        stage.terminate()
        process.stderr.readline()
        assert "the window was closed" in process.stderr.readline()
        wait_for(lambda: where(gnome.screenshot(), (GRAY,) * 3).sum() > 402 * 200, "a gray picture")
        gnome.do("key", "q")
        assert process.wait(PATIENCE) == 0


def test_the_preview_of_a_monitor_does_not_capture_itself(gnome, tmp_path):
    path = tmp_path / "a.mkv"
    with gnome.livecvd("screen", "-m", "daltonize", "--to", "preview", "--to", path) as process:
        gnome.do("share")
        gnome.window("Shared monitor - livecvd")

        def settled():
            """The recolored desktop, around a gray patch where the preview would be seen again."""
            screen = gnome.screenshot()
            outline, desktop = where(screen, OUTLINE_RGB, 0), where(screen, daltonized(RED))
            if outline.any() and desktop.any():
                return where(screen[bounds(desktop)], (GRAY,) * 3).mean() > 0.1 and bounds(outline)
            return None

        inside = wait_for(settled, "a gray patch in the preview")
        process.terminate()  # the recording ends before the window goes
        assert process.wait(PATIENCE) == 0
    (last,) = pictures(path, f"trim=start_frame={len(frame_times(path)) - 1}", 1)
    assert where(last[inside], (GRAY,) * 3, 5).mean() > 0.97  # lossy coding blurs the edge


def test_the_choice_is_made_again_in_the_source_menu(gnome, tmp_path):
    with gnome.answering("share"):
        choice.open_screen().close()
    with gnome.showing(patches(tmp_path / "chart.png")), gnome.livecvd("screen") as process:
        gnome.window("Shared monitor - livecvd")
        process.stderr.readline()

        def share_a_window():
            """It comes after Paste, Open, the cameras and Share a monitor."""
            before = len(gnome.windows())
            gnome.do("key", "alt+s")
            wait_for(lambda: len(gnome.windows()) > before, "the menu")
            gnome.do("key", *["Down"] * (4 + max(len(cameras()), 1)), "Return")

        with gnome.answering("cancel"):
            share_a_window()
        assert "canceled" in process.stderr.readline()
        with gnome.answering("share", "window", "stage"):
            share_a_window()
        gnome.window("Shared window - livecvd")
        with closing(choice.open_window()) as remembered:
            assert remembered.shape == (64, 128)


def test_doctor_finds_what_sharing_needs(gnome, monkeypatch):
    monkeypatch.setenv("ALSA_CONFIG_PATH", os.devnull)
    report = run_cli("doctor").stdout
    assert "ok  Wayland: the portal shares a monitor or a window" in report
    assert "ok  PipeWire 0." in report or "ok  PipeWire 1." in report
    assert "Screen Share" not in gnome.windows()
