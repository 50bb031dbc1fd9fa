"""The window's controls, words and keys, with no display."""

import re
import threading
from contextlib import contextmanager
from unittest import mock

import pytest

import livecvd
from livecvd.errors import UserError
from livecvd.live.loop import Loop
from livecvd.live.sound.track import RATE
from livecvd.options import Options
from tests.live_parts import FedSource, KeepingSink, flat
from tests.media import ffmpeg
from tests.window.driving import FIXED, Driver, until, viewing

pytestmark = pytest.mark.usefixtures("application")

RED = (200, 40, 40)


def filtered(method="daltonize", **keywords):
    return livecvd.Filter("deutan", method=method, **keywords)(flat(RED).pixels, 0)[0, 0]


def test_tritan_sets_aside_a_method_and_a_model_that_do_not_cover_it():
    with viewing(FedSource(flat(RED)), Options(method="fujita", model="vienot")) as window:
        method = window.part("Method")
        fujita = method.model().item(method.findData("fujita"))
        window.press("Alt+D", "Down")
        assert window.loop.options == Options("tritan", "auto", model="brettel")
        assert (method.currentText(), method.currentIndex()) == ("Automatic", 0)
        assert fujita.text().endswith("(fujita; not for blue-weak)")
        assert not fujita.isEnabled()
        window.says("is not for blue-weak vision")
        window.press("Home")
        assert fujita.text().endswith(" (fujita)")
        assert fujita.isEnabled()
        window.press("Alt+M", "Down")
        assert window.loop.options.method == "fujita"


def test_a_rate_is_shown_only_for_a_picture_that_moves(chart):
    with viewing(FedSource(flat(RED))) as window:
        window.says("frames a second")
    with viewing(chart) as window:
        window.says("320 × 180")
        assert not re.search("fps|second|back end", window.words)


def test_each_view_is_labeled_and_none_reaches_the_outputs():
    helped, unhelped, sink = filtered(simulate=True), filtered("none", simulate=True), KeepingSink()
    assert (helped != unhelped).any()
    with viewing(FedSource(flat(RED)), FIXED, [sink]) as window:
        for key, colors, captions in (
            ("2", [helped], ["Recolored, as seen with green-weak vision"]),
            ("3", [RED, filtered()], ["Original", "Recolored"]),
            ("4", [unhelped], ["Original, as seen with green-weak vision"]),
            ("5", [RED, unhelped], ["Original", "Original, as seen with green-weak vision"]),
            ("1", [filtered()], [""]),
        ):
            window.press(key)
            window.shows(*colors)
            assert window.captions == captions
    assert {tuple(shot.frame.rgb[0, 0]) for shot in sink.shots} == {tuple(filtered())}


def test_the_switch_stops_the_recoloring_everywhere_and_says_so():
    with viewing(FedSource(flat(RED)), FIXED, [sink := KeepingSink()]) as window:
        window.press("R")
        window.shows(RED)
        until(lambda: sink.color == RED)
        assert window.captions == ["Recoloring is off"]
        window.press("Alt+T", "PgDown", "R")
        window.shows(filtered(strength=0.8))


@pytest.fixture
def talkie(tmp_path):
    tone = "aevalsrc=sin(900*t)/8|sin(900*t)/8:s=8000:d=60"
    flags = f"-f lavfi -i color=s=64x48:r=2:d=60 -f lavfi -i {tone} -c:v ffv1 -c:a flac"
    return ffmpeg(flags, tmp_path / "talkie.mkv")


@pytest.fixture
def player(monkeypatch):
    """The real player, on a speaker that keeps the peak of each 20 ms, as a share of the tone's."""
    peaks = []

    @contextmanager
    def speaker(supply):
        def play():
            while not closed.wait(0.02):
                peaks.append(round(8 * float(abs(supply(RATE // 50)).max()), 2))

        closed = threading.Event()
        threading.Thread(target=play, daemon=True).start()
        yield
        closed.set()
        peaks.append("closed")

    monkeypatch.setattr("livecvd.live.sound.player.speaker", speaker)
    return peaks


def test_tab_reaches_every_control_and_each_has_a_name(talkie, player):
    from PySide6.QtGui import QAccessible

    from livecvd.window.pages.start_page import StartPage

    def check(driver, least):
        reached = set()
        for _ in range(45):
            driver.press("Tab")
            reached.add(driver.window.focusWidget())
        kinds = "QPushButton", "QToolButton", "QCheckBox", "QComboBox", "QSlider"
        controls = {
            control for kind in kinds for control in driver.parts(kind) if control.isEnabled()
        }
        assert len(controls) >= least
        assert controls <= reached
        for control in reached:
            name = QAccessible.queryAccessibleInterface(control).text(QAccessible.Text.Name)
            assert re.search(r"\w\w", name), control
        underlined = [re.search("&(.)", w.text()) for w in driver.parts("QAbstractButton")]
        underlined += [re.search("&(.)", w.text()) for w in driver.parts("QLabel") if w.buddy()]
        letters = [match[1].lower() for match in underlined if match]
        assert len(letters) == len(set(letters))

    with viewing(talkie, sinks=[KeepingSink()]) as window:
        window.press("M")
        window.says("Keeping")
        check(window, 24)
    check(Driver(StartPage(Options())), 10)


def test_f1_lists_every_key():
    from PySide6.QtGui import QAction, QShortcut

    with viewing(FedSource(flat(RED))) as window:
        keys = [key for action in window.window.findChildren(QAction) for key in action.shortcuts()]
        keys += [shortcut.key() for shortcut in window.window.findChildren(QShortcut)]
        window.press("F1")
        listed = set(re.split(r",?\s+", window.parts("QTextBrowser")[0].toPlainText()))
    synonyms = {"=", "Ctrl+=", "Ctrl++", "Ctrl+-", "Ctrl+0"}
    assert len(keys) > 25
    assert {key.toString() for key in keys} - synonyms <= listed


@pytest.mark.parametrize("possible", [True, False])
def test_the_list_has_the_saved_hot_keys_that_work(chart, own_settings, monkeypatch, possible):
    own_settings.write_text('hotkey = "ctrl+f9"')
    monkeypatch.setattr("livecvd.system.hotkey.is_possible", lambda: possible)
    with viewing(chart) as window:
        window.press("F1")
        listed = window.parts("QTextBrowser")[0].toPlainText()
    assert ("Ctrl+F9" in listed) == ("Ctrl+Alt+Shift+G" in listed) == possible


def test_keys_seek_and_set_the_volume(talkie, player):
    with viewing(talkie) as window:
        window.press("Down", "Down", "Down", "Up")
        window.says("Volume 80%")
        for key, peak in (("U", 0.64), ("U", 0), ("Space", 0.64)):  # amplitude is volume squared
            until(lambda peak=peak: player[-1:] == [peak], f"a peak of {peak}")
            window.press(key)
        count = window.loop.frame_count
        until(lambda: window.loop.frame_count > count + 2, "the pause to take hold")
        before = window.loop.source.position
        window.press("Right", "Right", "Left")
        assert window.loop.source.position == pytest.approx(before + 5, abs=0.5)
    assert "closed" in player


def test_the_volume_is_remembered_and_the_settings_file_is_left_alone(talkie, player, own_settings):
    own_settings.with_name("window.ini").write_bytes(b"[General]\nvolume=loud\n\xff[")
    with viewing(talkie) as window:
        window.says("Volume 100%")
    own_settings.with_name("window.ini").unlink()
    with viewing(talkie) as window:
        window.press("Down", "Down", "Down", "Down", "Down", "U")
    player.clear()
    with viewing(talkie) as window:
        window.says("Volume 50%")
        until(lambda: player[-1:] == [0.25], "a quarter of the amplitude")
    assert not own_settings.exists()


def test_a_click_on_the_seek_bar_goes_there(talkie, player):
    with viewing(talkie) as window:
        window.press("Space", "P")
        bar = window.part("Position")
        until(lambda: bar.width() > 200, "the room that the panel had")
        for share in (0.75, 0.25, 0.5):
            window.click(bar, (round(share * bar.width()), bar.height() // 2))
            assert window.loop.source.position == pytest.approx(60 * share, abs=2)
        assert not bar.isSliderDown()


def test_with_no_sound_device_it_plays_and_says_so(talkie, monkeypatch):
    monkeypatch.setattr("livecvd.live.sound.speaker._BACKENDS", ["WEBAUDIO"])  # in no desktop build
    with viewing(talkie) as window:
        window.says("no sound device; playing without sound", "No sound")
        until(lambda: window.loop.frame_count > 1)


def test_a_broken_settings_file_is_reported_and_kept(own_settings):
    own_settings.write_text("= broken")
    with viewing(FedSource(flat(RED))) as window:
        window.click(window.part("Save settings"))
        window.says("Not saved")
    assert own_settings.read_text() == "= broken"


def test_an_error_in_the_window_ends_the_run(monkeypatch):
    from livecvd.window import main_window

    monkeypatch.setattr(main_window.MainWindow, "listen", lambda _: None)
    monkeypatch.setattr(main_window.ColorTools, "follow", mock.Mock(side_effect=KeyError("lost")))
    with pytest.raises(UserError, match="the window failed: KeyError"):
        main_window.run_in_window(Loop(FedSource(flat(0)), Options(method="none")), FedSource)


@pytest.mark.parametrize("allowed", [True, False])
def test_only_a_screen_has_the_window_left_out_and_a_refusal_is_told(monkeypatch, allowed):
    from livecvd.window.view import self_capture

    hidden = set()

    def exclude(window, wanted):
        (hidden.add if wanted and allowed else hidden.discard)(window.winId())
        return allowed or not wanted

    monkeypatch.setattr(self_capture, "exclude_from_capture", exclude)
    capture = self_capture.SelfCapture(window := self_capture.QWidget())
    assert ("keep it off" in capture.settle(mock.Mock(self_capture.Screen, caveat=""))) != allowed
    assert (window.winId() in hidden) == allowed
    assert (capture.settle(FedSource()), hidden) == ("", set())
