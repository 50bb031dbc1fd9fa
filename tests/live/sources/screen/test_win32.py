"""Capture on Windows itself, or under Wine."""

import ctypes
import os
import subprocess
import sys
from contextlib import closing

import pytest

from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.capture import Screen, monitors
from livecvd.live.sources.screen.systems import this_system
from livecvd.live.sources.screen.window import SharedWindow, windows
from tests.desktop import running, workbench
from tests.live_parts import check_source_contract, next_shot, wait_for
from tests.support import run_cli

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")
RED, GREEN = (200, 40, 40), (40, 160, 40)
PLACE = Area(100, 100, 120, 80)


@pytest.fixture
def ask():
    with workbench(
        os.environ | {"QT_QPA_PLATFORM": "windows", "QT_ENABLE_HIGHDPI_SCALING": "0"}
    ) as ask:
        ask("show", "Łukasz's chart", PLACE, RED)
        yield ask


def is_all(frame, color):
    """Below the stripes at the top, which also shows that it is the right way up."""
    return (frame.rgb[20:] == color).all()


def test_a_region_is_captured(ask):
    assert monitors()[0].area.holds(PLACE)
    screen = Screen(region=PLACE)
    wait_for(lambda: is_all(next_shot(screen).frame, RED), "the window")
    assert check_source_contract(screen).shape == (80, 120, 3)


def test_what_lies_beneath_is_given_only_when_it_changes(ask):
    with closing(this_system().open_beneath()) as feed:

        def shows(color):
            change = feed.look(PLACE, 0.05)
            return change and is_all(change.frame, color)

        wait_for(lambda: shows(RED), "the window")
        wait_for(lambda: feed.look(PLACE, 0.2) is None, "stillness")
        ask("paint", "Łukasz's chart", GREEN)
        wait_for(lambda: shows(GREEN), "the change")


def test_a_window_is_listed_captured_and_missed(ask):
    wait_for(lambda: "Łukasz's chart" in [window.title for window in windows()], "the window")
    with closing(SharedWindow("łukasz")) as source:
        assert source.shape == (80, 120)
        wait_for(lambda: is_all(next_shot(source).frame, RED), "its picture")
        ask("clear")
        wait_for(lambda: not source.read() and "closed" in source.trouble, "the trouble")


def test_windows_are_outlined_in_order_and_a_tooltip_has_its_windows_key(ask):
    front = ask("show", "front", PLACE.moved(30, 20), GREEN)
    ask("show", "tip", (200, 190, 60, 20), RED, "tooltip")
    with closing(Screen(region=Area(50, 50, 300, 300))) as screen:

        def outlined():
            found = [each for each in next_shot(screen).windows if each.box.width in (60, 120)]
            return len(found) == 3 and found

        back, middle, tip = wait_for(outlined, "the three")
        assert screen.caveat == ""
    assert (back.box, middle.box) == ((50, 50, 170, 130), (80, 70, 200, 150))
    assert back.key != middle.key == tip.key == front
    assert not back.untouched


def test_a_window_of_ours_is_known_and_is_layered_once_it_is_left_out_of_captures():
    script = """if True:
        import ctypes, sys
        from livecvd.system import exclusion
        exclusion.can_exclude = lambda: True  # Wine calls itself an older Windows
        from livecvd.window.toolkit.qt import start_qt
        application = start_qt()
        from PySide6.QtWidgets import QWidget
        (window := QWidget()).show()
        exclusion.exclude_from_capture(window.windowHandle(), True)
        window.hide(), window.show()
        alpha, handle = ctypes.c_ubyte(), ctypes.c_void_p(window.winId())
        ctypes.windll.user32.GetLayeredWindowAttributes(handle, None, ctypes.byref(alpha), None)
        exclusion.exclude_from_capture(window.windowHandle(), False)
        print(window.winId(), alpha.value, flush=True)
        application.exec()
    """
    environment = os.environ | {"QT_QPA_PLATFORM": "windows"}
    with running([sys.executable, "-c", script], env=environment, stdout=subprocess.PIPE) as ours:
        window, alpha = map(int, ours.stdout.readline().split())
        assert alpha == 254
        with closing(Screen()) as screen:
            assert [each.key for each in next_shot(screen).windows if each.untouched] == [window]


def test_the_color_under_the_pointer_is_named(ask):
    with closing(Screen(region=PLACE)) as screen:
        wait_for(lambda: is_all(next_shot(screen).frame, RED), "the window")
    ctypes.windll.user32.SetCursorPos(PLACE.left + 60, PLACE.top + 50)
    result = run_cli("name", env=os.environ | {"QT_QPA_PLATFORM": "windows"})
    assert result.stdout.endswith("red #C82828\n"), result.stderr
