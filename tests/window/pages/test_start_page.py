import io
import json
import subprocess
import sys
import tomllib
from unittest import mock

import PIL.Image
import pytest

from livecvd.errors import UnavailableError
from livecvd.options import Options
from livecvd.window.pages.start_page import StartPage
from tests.window.driving import Driver, until

pytestmark = pytest.mark.usefixtures("application")


def test_it_asks_for_the_type_until_one_is_saved(own_settings):
    own_settings.write_text('version = 1\nmethod = "fujita"  # mine\n')
    page = Driver(StartPage(Options(method="fujita")))
    page.says("Which colors are hard")
    page.press("Tab", "Tab", "Tab", "Return")
    page.says("Blue-weak (tritan)")
    assert page.window.options == Options("tritan", "auto")
    assert tomllib.loads(own_settings.read_text())["deficiency"] == "tritan"
    again = Driver(StartPage(page.window.options))
    assert "Which colors" not in again.words
    again.click(again.part("Change"))
    again.says("Which colors are hard")


def test_the_first_offer_is_the_test_and_declining_saves_nothing(own_settings):
    page = Driver(StartPage(Options()))
    page.press("Return")
    (dialog,) = until(lambda: page.parts("QDialog"))
    assert dialog.windowTitle().startswith("Calibrate")
    dialog.reject()
    assert not own_settings.exists()


def test_it_stays_until_a_source_opens(application, tmp_path, monkeypatch):
    monkeypatch.setattr("livecvd.live.sources.camera.devices.cameras", list)
    PIL.Image.new("RGB", (8, 6)).save(chart := tmp_path / "chart.png")
    page = Driver(StartPage(Options(), "Welcome."))
    page.says("Welcome.")
    page.click(page.part("Camera"))
    page.says("No camera found")
    page.click(page.part("Paste"))
    page.says("no picture")
    application.clipboard().setText(str(chart))
    page.press("Ctrl+V")
    source, reopen = until(lambda: page.window.opened)
    assert source.shape == reopen().shape == (6, 8)
    assert not page.window.isVisible()


def test_it_lists_the_hot_keys_and_a_taken_one_can_be_changed(own_settings, monkeypatch):
    def grab(keys, _):
        if keys == "Ctrl+F9":
            raise UnavailableError(f"the hot key {keys} is taken by another program")
        return io.StringIO()  # something to close

    own_settings.write_text('name_hotkey = "ctrl+f9"\ngrab_hotkey = "none"\n')
    monkeypatch.setattr("livecvd.system.hotkey.is_possible", lambda: True)
    monkeypatch.setattr("livecvd.system.hotkey.grab", grab)
    monkeypatch.setattr("livecvd.system.channel.claim", lambda _: mock.Mock())
    page = Driver(StartPage(Options()))
    page.window.listen()
    page.says("Ctrl+Alt+Shift+C", "Name the color under", "F9 is taken by another program; choose")
    assert "Drag out" not in page.words
    page.click(page.part("Change the hot keys"))
    (field,) = (field for field in page.parts("QLineEdit") if field.text() == "Ctrl+F9")
    field.setText("ctrl+f8")
    field.editingFinished.emit()
    page.click(page.part("Close"))
    page.says("<b>Ctrl+F8</b>")
    assert tomllib.loads(own_settings.read_text())["name_hotkey"] == "Ctrl+F8"
    page.window.close()


def stand_in_overlay(monkeypatch, code):
    def start(*arguments, **streams):
        return subprocess.Popen([sys.executable, "-c", code, *arguments], **streams)

    monkeypatch.setattr("livecvd.system.programs.start", start)
    return Driver(StartPage(Options("protan", severity=0.6, areas=False)))


def test_the_overlay_gets_the_settings_and_can_be_stopped(monkeypatch, tmp_path):
    given = tmp_path / "given.json"
    code = f"import json, sys, time; json.dump(sys.argv, open({str(given)!r}, 'w')); time.sleep(99)"
    page = stand_in_overlay(monkeypatch, code)
    page.click(page.part("Overlay"))
    flags = json.loads(until(lambda: given.exists() and given.read_text()))
    page.click(page.part("Stop the overlay"))
    page.says("The overlay is off")
    assert {"--deficiency=protan", "--severity=0.6", "--no-areas"} <= set(flags)


def test_the_lens_is_started(monkeypatch):
    page = stand_in_overlay(monkeypatch, "import sys; sys.exit(' '.join(sys.argv[1:]))")
    page.click(page.part("Lens"))
    page.says("--lens")


def test_an_overlay_that_fails_is_explained(monkeypatch):
    page = stand_in_overlay(monkeypatch, "raise SystemExit('livecvd: there is no overlay here')")
    page.click(page.part("Overlay"))
    page.says("There is no overlay here")


def test_with_no_terminal_a_failure_is_shown_in_a_box(own_settings, monkeypatch):
    import runpy

    from PySide6.QtWidgets import QMessageBox

    own_settings.write_text("severity = high")
    shown = []
    monkeypatch.setattr(QMessageBox, "critical", lambda *parts: shown.append(parts[-1]))
    monkeypatch.setattr(sys, "argv", ["livecvd"])
    with pytest.raises(SystemExit, match="line 1"):
        runpy.run_module("livecvd.window", run_name="__main__")
    assert "line 1" in shown[0]
