import sys
from unittest import mock

import pytest

from livecvd import settings
from livecvd.errors import UnavailableError
from livecvd.options import Options
from livecvd.overlay.menu import Menu
from livecvd.overlay.plan import Plan
from livecvd.overlay.settings_dialog import SettingsDialog
from livecvd.window.toolkit.qt import start_qt
from tests.support import require


@pytest.fixture
def switch(monkeypatch):
    """Another program holds Alt+F4."""
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    try:
        start_qt()
    except UnavailableError as error:
        require(False, str(error))

    def use_keys(action, keys):
        switch.keys[action] = "" if keys == "Alt+F4" else keys
        return "" if switch.keys[action] else "it is taken"

    switch = mock.Mock(keys=settings.hotkeys(), use_keys=use_keys)
    return switch


def entries(menu):
    return {each.text().replace("&", "").partition("\t")[0]: each for each in menu.actions()}


def test_the_menu_and_its_settings_keep_in_step(switch):
    menu = Menu(Plan(), Options("protan"), switch, print)
    actions = entries(menu)
    assert actions["Strength 100%"].isChecked()
    actions["Strength 50%"].trigger()
    assert menu.state.options == Options("protan", strength=0.5)
    actions["Settings…"].trigger()
    menu._dialog.filter.changed.emit(Options("tritan", strength=0.6))
    assert menu.state.options == Options("tritan", strength=0.6)
    assert [text for text, action in actions.items() if action.isChecked()] == ["Filter on"]
    actions["Strength 25%"].trigger()
    assert menu.state.options == Options("tritan", strength=0.25)
    assert not menu._dialog.isVisible()


def test_what_is_not_the_usual_view_is_noticed(switch):
    menu = Menu(Plan(), Options(simulate=True), switch, print)
    actions = entries(menu)
    assert (menu.state.options, menu.state.notice) == (Options(simulate=True), "")
    for text in ("Hold the colors", "Original, as seen color-blind"):
        actions[text].trigger()
    assert menu.state.options == Options(simulate=True, strength=0)
    assert menu.state.notice == "Colors held (Ctrl+Alt+Shift+H) · Original, as seen color-blind"
    actions["Original, as seen color-blind"].trigger()
    assert menu.state.options == Options()


@pytest.mark.skipif(sys.platform != "linux", reason="only there can the entry be put elsewhere")
def test_it_is_made_to_start_at_login_and_no_longer(switch, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    for wanted in (True, False):
        menu = Menu(Plan(), Options(), switch, print)
        menu.aboutToShow.emit()
        action = entries(menu)["Start at log-in"]
        assert action.isChecked() != wanted
        action.trigger()
        assert (tmp_path / "autostart/livecvd-overlay.desktop").exists() == wanted


@pytest.mark.parametrize(
    ("typed", "kept", "words"),
    [
        ("ctrl+f2", "Ctrl+F2", "now Ctrl+F2"),
        ("alt+f4", "Ctrl+Alt+Shift+N", "taken"),
        ("c", "Ctrl+Alt+Shift+N", "must be like"),
    ],
)
def test_only_a_key_that_works_is_used_and_saved(switch, typed, kept, words):
    dialog = SettingsDialog(Options(), switch)
    dialog.keys["name"].setText(typed)
    dialog.keys["name"].editingFinished.emit()
    assert switch.keys["name"] == settings.hotkeys()["name"] == kept
    assert words in dialog.message.text()


def test_the_default_key_is_never_written(switch, own_settings):
    dialog = SettingsDialog(Options(), switch)
    dialog.keys["name"].editingFinished.emit()
    assert not own_settings.exists()
    for typed, written in (("ctrl+f2", True), ("Ctrl+Alt+Shift+N", False)):
        dialog.keys["name"].setText(typed)
        dialog.keys["name"].editingFinished.emit()
        assert ("name_hotkey" in own_settings.read_text()) == written
