"""Carbon's hot key against a stand-in. The numbers are those of HIToolbox's headers."""

import ctypes
from unittest import mock

import pytest

from livecvd.system.hotkey.macos import Key


@pytest.fixture
def carbon(monkeypatch):
    carbon = mock.Mock()
    carbon.GetApplicationEventTarget.return_value = 1
    carbon.RegisterEventHotKey.return_value = 0
    monkeypatch.setattr(ctypes, "CDLL", lambda _: carbon)
    return carbon


@pytest.mark.parametrize(
    ("key", "code"),
    [("C", 0x08), ("B", 0x0B), ("5", 0x17), ("0", 0x1D), ("K", 0x28), ("M", 0x2E), ("F5", 0x60)],
)
def test_a_key_is_registered_pressed_and_released(carbon, key, code):
    held = Key(["Ctrl", "Alt", "Shift"], key, pressed := mock.Mock())
    assert carbon.RegisterEventHotKey.call_args.args[:2] == (code, 1 << 12 | 1 << 11 | 1 << 9)
    handle, name = (
        carbon.InstallEventHandler.call_args.args[1],
        carbon.RegisterEventHotKey.call_args.args[2],
    )
    # An event here is the number of its key. Another key's is passed on: eventNotHandledErr.
    carbon.GetEventParameter = lambda event, *rest: setattr(rest[-1]._obj, "number", event.value)
    assert [handle(None, name.number + other, None) for other in (1, 0)] == [-9874, 0]
    pressed.assert_called_once()
    held.close()
    carbon.UnregisterEventHotKey.assert_called_once()


def test_a_taken_key_is_said(carbon):
    carbon.RegisterEventHotKey.return_value = -9878  # eventHotKeyExistsErr
    with pytest.raises(OSError, match="taken"):
        Key(["Ctrl"], "C", print)
