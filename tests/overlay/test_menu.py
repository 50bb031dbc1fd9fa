from unittest import mock

import pytest

from livecvd import settings
from livecvd.errors import UnavailableError
from livecvd.options import Options
from livecvd.overlay.menu import Menu, SettingsDialog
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


def test_the_menu_and_its_settings_keep_in_step(switch):
    menu, changes = Menu(Options("protan"), switch, print), []
    menu.changed.connect(changes.append)
    actions = {action.text().replace("&", ""): action for action in menu.actions()}
    assert actions["Strength 100%"].isChecked()
    actions["Strength 50%"].trigger()
    assert changes == [Options("protan", strength=0.5)]
    actions["Settings…"].trigger()
    menu._dialog.filter.changed.emit(Options("tritan", strength=0.6))
    assert changes[-1] == Options("tritan", strength=0.6)
    assert not any(action.isChecked() for action in actions.values())
    actions["Strength 25%"].trigger()
    assert changes[-1] == Options("tritan", strength=0.25)
    assert not menu._dialog.isVisible()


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
