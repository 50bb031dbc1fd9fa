import os
import queue
import signal
import sys
from unittest import mock

import pytest

from livecvd.errors import UnavailableError
from livecvd.overlay.guard import Guard, watch
from tests.live_parts import wait_for

SILENCE = queue.Empty


def watched(*reports):
    calls, source = [], mock.Mock(get=mock.Mock(side_effect=[*reports, None]))
    watch(source, lambda *call: calls.append(call))
    return calls, [call.kwargs["timeout"] for call in source.get.call_args_list]


@pytest.mark.skipif(sys.platform == "darwin", reason="there the guard would end pytest's parent")
def test_silence_hides_the_window_within_a_second_and_a_report_brings_it_back():
    calls, waits = watched(7, 7, SILENCE, 7, 0)
    assert calls == [(7, True), (7, False), (7, True), (7, False)]
    assert [wait is not None and wait < 1 for wait in waits] == [0, 1, 1, 0, 1, 0]


def test_on_macos_only_a_long_silence_ends_the_overlay(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(signal, "SIGKILL", 9, raising=False)
    monkeypatch.setattr(os, "kill", kill := mock.Mock())
    monkeypatch.setattr(os, "getppid", lambda: 1234)
    watched(7, *[SILENCE] * 5, 7, *[SILENCE] * 5, 0)
    kill.assert_not_called()
    watched(7, *[SILENCE] * 6)
    kill.assert_called_once_with(1234, 9)


def test_the_overlay_does_not_go_on_without_its_guard():
    guard = Guard()
    guard._process.kill()
    with pytest.raises(UnavailableError, match="frozen"):
        wait_for(lambda: guard.report(0), "the pipe to break")
    guard.close()
