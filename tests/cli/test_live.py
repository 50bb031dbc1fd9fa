import io
import os
import signal
import subprocess
import sys
import time
from functools import partial
from unittest import mock

import numpy as np
import pytest

import livecvd
from livecvd.cli import live
from livecvd.live.sources.camera import devices
from livecvd.live.sources.screen import choice
from livecvd.live.sources.screen.window import OpenWindow
from livecvd.window import start
from livecvd.window.toolkit import qt
from tests.desktop import private_desktop, running, without_display
from tests.live_parts import PATIENCE, FedSource, wait_for
from tests.media import COLORS, ffmpeg, frame_times, patch_colors, patches, pictures, probe
from tests.support import assert_refused, run_cli

UNFILTERED = "livecvd: deutan viewer, method none (no recoloring)\n"

slowly = partial(pytest.param, marks=pytest.mark.slow)
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="displays are set by DISPLAY")


@pytest.fixture(scope="module")
def clip(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clip")
    return ffmpeg("-vf loop=749:1 -c:v ffv1", folder / "chart.mkv", patches(folder / "chart.png"))


@pytest.fixture
def no_display(monkeypatch):
    for name in set(os.environ) - set(without_display()):
        monkeypatch.delenv(name)
    monkeypatch.delenv("DBUS_SESSION_BUS_ADDRESS", raising=False)


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("camera --size big", 2, "1280x720"),
        ("camera --fps nan", 2, "fps"),
        ("camera no-such-camera", 1, "no camera 'no-such-camera'"),
        ("screen --region 0,0,0,10", 2, "0,0,800,600"),
        ("screen --monitor -1", 2, "0 for all"),
        ("screen --window --monitor 1", 2, "leave one out"),
        ("screen --region 0,0,8,8 --window", 2, "leave one out"),
        ("play missing.mp4", 1, "does not exist"),
        ("play CLIP --to webcam", 2, "--to vcam"),
        ("play CLIP --to a.txt", 1, ".mp4"),
        ("play CLIP --to missing/a.mp4", 1, "no folder"),
        ("play CLIP --to CLIP --overwrite", 1, "also an input"),
        ("play CLIP --duration 0", 2, "duration"),
    ],
)
def test_bad_input_gets_one_line(cli, no_display, clip, tmp_path, arguments, status, words):
    result = cli(*(clip if word == "CLIP" else word for word in arguments.split()))
    assert_refused(result, words)
    assert result.returncode == status
    assert not list(tmp_path.iterdir())


@linux_only
@pytest.mark.parametrize(
    ("wayland", "words"), [("none", ("Wayland", "no session bus")), ("", ("no display",))]
)
def test_no_screen_to_capture_gets_one_line(cli, no_display, monkeypatch, wayland, words):
    monkeypatch.setenv("WAYLAND_DISPLAY", wayland)
    monkeypatch.setattr("livecvd.live.sources.screen.wayland.pipewire.library", lambda: None)
    assert_refused(cli("screen"), *words)


@linux_only
@pytest.mark.parametrize(
    ("environment", "words"),
    [({}, ("no display", "--to")), slowly({"QT_QPA_PLATFORM": "nonsense"}, ("QT_QPA_PLATFORM",))],
)
def test_no_usable_display_gets_one_line(clip, environment, words):
    assert_refused(run_cli("play", clip, env=without_display() | environment), *words)


@pytest.mark.parametrize(
    ("arguments", "titles", "typed", "opened"),
    [
        (["--window", "Chart"], "ab", None, "Chart"),
        (["--window=-draft-"], "ab", None, "-draft-"),
        (["--window", "-m", "none"], "a", None, OpenWindow(0, "a")),
        (["--window"], "abc", "7\nb\n2\n", OpenWindow(1, "b")),
        (["--window"], "ab", None, ""),  # which is refused with a list of the titles
    ],
)
def test_a_window_is_named_asked_for_or_the_only_one(
    cli, no_display, monkeypatch, arguments, titles, typed, opened
):
    monkeypatch.setattr(choice, "windows", lambda: [OpenWindow(*it) for it in enumerate(titles)])
    monkeypatch.setattr(choice, "SharedWindow", shared := mock.Mock())
    monkeypatch.setattr(live, "_run", lambda opener, *_: opener())
    monkeypatch.setattr(sys, "stdin", io.StringIO(typed))
    monkeypatch.setattr(live, "_at_a_terminal", lambda: typed is not None)
    result = cli("screen", *arguments)
    assert result.returncode == 0, result.stderr
    assert shared.call_args.args == (opened,)
    assert ("  3  c" in result.stdout) == (typed is not None)


@pytest.mark.parametrize(
    ("arguments", "opens"),
    [("", True), ("0", False), ("--to preview --to a.mp4", False), ("--duration 1", False)],
)
def test_no_camera_opens_the_start_page_if_only_a_window_was_wanted(
    cli, monkeypatch, arguments, opens
):
    monkeypatch.setattr(devices, "cameras", list)
    monkeypatch.setattr(qt, "start_qt", lambda: None)
    monkeypatch.setattr(start, "main", page := mock.Mock())
    result = cli("camera", *arguments.split())
    assert "no camera" in result.stderr
    assert (page.called, result.returncode) == (opens, 0 if opens else 1)


def test_a_source_is_closed_if_its_output_is_refused(cli, monkeypatch):
    monkeypatch.setattr(choice, "open_screen", mock.Mock(return_value=(source := FedSource())))
    assert_refused(cli("screen", "--to", "a.txt"), ".mp4")
    assert source.closed


@pytest.mark.slow
@linux_only
@pytest.mark.parametrize("library", ["libxcb-cursor.so.0", "libEGL.so.1"])
def test_a_system_library_that_does_not_load_is_named(clip, tmp_path, library):
    (tmp_path / library).touch()
    with private_desktop(320, 240) as desktop:
        result = run_cli("play", clip, env=desktop.environment | {"LD_LIBRARY_PATH": str(tmp_path)})
    assert_refused(result, library, "apt install", "libxcb-cursor0")


def test_the_help_of_play_says_that_recordings_have_no_sound(cli):
    assert "get no sound" in " ".join(cli("play", "--help").stdout.split())


def test_recording_needs_no_qt(clip, tmp_path):
    (tmp_path / "PySide6.py").write_text("raise ImportError('no Qt here')")
    arguments = "play", clip, "-m", "daltonize", "--duration", 0.5, "--to", "a.mp4", "--to", "b.mkv"
    result = run_cli(*arguments, cwd=tmp_path)
    assert (result.returncode, result.stderr) == (0, "livecvd: deutan viewer, method daltonize\n")
    assert "128x64 at 25 fps" in result.stdout
    expected = livecvd.recolor(COLORS, "deutan", method="daltonize")
    for path in (tmp_path / "a.mp4", tmp_path / "b.mkv"):
        assert np.abs(patch_colors(pictures(path)[0]) - expected).max() <= 5  # lossy coding


@pytest.mark.slow
@linux_only
@pytest.mark.parametrize(
    "what", [("--region", "40,30,127,63"), ("--window", "STAGE"), ("--window",)]
)
def test_the_screen_is_recorded_for_as_long_as_asked(tmp_path, what):
    path = tmp_path / "a.mkv"
    with (
        private_desktop(320, 240) as desktop,
        desktop.showing(patches(tmp_path / "chart.png"), at=(40, 30)),
    ):
        flags = *what, "-m", "none", "--duration", 1.5, "--to", path
        assert run_cli("screen", *flags, env=desktop.environment).returncode == 0
    assert np.abs(patch_colors(pictures(path)[-1]) - COLORS).max() <= 5  # lossy coding
    assert 1 < frame_times(path)[-1] < 1.6


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", slowly("SIGTERM"), slowly("SIGKILL")])
def test_a_recording_survives_a_signal(clip, tmp_path, name):
    path = tmp_path / "a.mp4"
    command = [sys.executable, "-m", "livecvd", "play", clip, "-m", "none", "--to", path]
    with running(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        wait_for(path.exists, "the recording to start")
        time.sleep(seconds := 3 if name == "SIGKILL" else 0.7)
        process.send_signal(getattr(signal, name))
        assert process.communicate(timeout=PATIENCE)[1] == UNFILTERED
    if name == "SIGKILL":
        assert frame_times(path)[-1] > seconds - 2
    else:
        assert process.returncode == 0
        # Only a finished MP4 has an index that counts its frames.
        assert int(probe(path)["streams"][0]["nb_frames"]) == len(pictures(path)) > 1


@pytest.mark.slow
@linux_only
def test_a_full_disk_ends_the_run_with_a_message(tmp_path):
    import resource

    noise = ffmpeg("-f lavfi -i testsrc2=d=5 -preset ultrafast", tmp_path / "in.mp4")
    result = run_cli(
        *("play", noise, "-m", "none", "--to", tmp_path / "a.mkv"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000)),
    )
    assert result.stderr.startswith(UNFILTERED)
    result.stderr = result.stderr.removeprefix(UNFILTERED)
    assert_refused(result, "a.mkv", "free some space")
