"""Against stand-ins: Wine always refuses, and there is no macOS to ask."""

import ctypes
import sys
from types import SimpleNamespace as Record
from unittest import mock

import pytest
from PySide6 import QtGui

from livecvd.live.sources.screen.macos import excluded_windows
from livecvd.system.exclusion import exclude_from_capture


class Window:
    def __init__(self, number):
        self.winId, self.opacity = lambda: number, 1

    def setOpacity(self, opacity):
        self.opacity = opacity


@pytest.mark.parametrize(
    ("build", "answer", "agreed"), [(19041, 1, True), (19041, 0, False), (18363, 1, False)]
)
def test_windows_is_believed_only_if_it_agrees_and_is_new_enough(
    monkeypatch, build, answer, agreed
):
    monkeypatch.setattr(ctypes, "windll", libraries := mock.Mock(), raising=False)
    monkeypatch.setattr(sys, "getwindowsversion", lambda: Record(build=build), raising=False)
    monkeypatch.setattr(sys, "platform", "win32")
    libraries.user32.SetWindowDisplayAffinity.return_value = answer
    window = Window(5)
    assert exclude_from_capture(window, True) is agreed
    assert exclude_from_capture(window, False)
    assert window.opacity == 1


def test_macos_is_told_of_the_windows_that_still_exist(monkeypatch):
    windows = {view: Record(windowNumber=lambda view=view: 10 * view) for view in (1, 2, 3)}
    objc = Record(objc_object=lambda c_void_p: Record(window=lambda: windows[c_void_p]))
    monkeypatch.setitem(sys.modules, "objc", objc)
    monkeypatch.setitem(sys.modules, "AppKit", Record(NSApp=lambda: Record(windows=windows.values)))
    monkeypatch.setattr(QtGui, "QGuiApplication", Record(platformName=lambda: "cocoa"))
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(excluded_windows, "numbers", frozenset())
    for view in windows:
        assert exclude_from_capture(Window(view), True)
    assert excluded_windows.numbers == {10, 20, 30}
    del windows[1]
    exclude_from_capture(Window(2), False)
    assert excluded_windows.numbers == {30}
