from contextlib import closing
from types import SimpleNamespace
from unittest import mock

import mss
import numpy as np
import pytest

from livecvd.errors import OptionError, UnavailableError
from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.capture import Screen
from livecvd.live.sources.screen.changes import Comparer
from livecvd.live.sources.screen.monitor_list import listed_monitors
from tests.desktop import private_desktop
from tests.live_parts import next_shot, wait_for

RED, GREEN, BLUE = (200, 40, 40), (40, 160, 40), (40, 40, 200)
BLACK, WHITE = (0, 0, 0), (255, 255, 255)


def colors(screen):
    blue, green, red, _ = np.unique(next_shot(screen).frame.pixels.view("u4"))[:, None].view("u1").T
    return set(zip(red.tolist(), green.tolist(), blue.tolist(), strict=True))


def test_an_unchanged_screen_gives_the_same_frame(bench):
    _, ask = bench
    with closing(Screen()) as screen:
        wait_for(lambda: colors(screen) == {BLACK}, "a bare desktop")
        before = next_shot(screen).frame
        assert next_shot(screen).frame is before
        ask("show", "a", (0, 0, 100, 100), RED)
        wait_for(lambda: RED in colors(screen), "the change")


def test_a_hidden_window_is_seen_through_wherever_it_goes(bench):
    desktop, ask = bench
    with closing(Screen()) as screen:
        ask("show", "below", (20, 20, 100, 100), RED)
        wait_for(lambda: colors(screen) == {BLACK, WHITE, RED}, "the window below")
        expected = next_shot(screen).frame.rgb
        hidden = ask("show", "hidden", (60, 60, 100, 100), BLUE, "framed")
        wait_for(lambda: BLUE in colors(screen), "the window to hide")
        screen.hidden_window = hidden
        wait_for(lambda: (next_shot(screen).frame.rgb == expected).all(), "what it covers")
        for left in (0, 150, 280, 30):
            desktop.xdotool("windowmove", hidden, left, 40)
            assert BLUE not in colors(screen)
        ask("show", "above", (50, 50, 100, 100), GREEN)
        wait_for(lambda: colors(screen) == {BLACK, WHITE, RED, GREEN}, "the window above")


def test_a_server_without_extensions_gives_gray_for_a_hidden_window(monkeypatch):
    with (
        private_desktop(320, 240, without=["Composite", "MIT-SHM"]) as desktop,
        desktop.workbench() as ask,
    ):
        desktop.enter(monkeypatch)
        hidden = ask("show", "hidden", (60, 60, 100, 100), BLUE)
        with closing(Screen()) as screen:
            wait_for(lambda: BLUE in colors(screen), "the window to hide")
            screen.hidden_window = hidden
            assert colors(screen) == {BLACK, (64, 64, 64)}


def test_a_change_of_resolution_is_followed_and_a_lost_display_ends_the_run(monkeypatch):
    with private_desktop(320, 240) as desktop:
        desktop.enter(monkeypatch)
        screen, corner = Screen(), Screen(region=Area(300, 200, 20, 40))
        desktop.resize(160, 120)
        wait_for(lambda: next_shot(screen).frame.shape == (120, 160), "the new size")
        wait_for(lambda: not corner.read() and "160x120" in corner.trouble, "the region's trouble")
        desktop.resize(320, 240)
        assert next_shot(corner).frame.shape == (40, 20)
        assert corner.trouble == ""
        corner.close()
    with closing(screen), pytest.raises(UnavailableError, match="no display"):
        wait_for(lambda: screen.read() and False, "the end")


@pytest.mark.parametrize("kind", [dict, SimpleNamespace], ids=["mss 10", "mss 11"])
def test_monitors_are_read_from_either_version_of_mss(kind, monkeypatch):
    place = {"left": -5, "top": 0, "width": 20, "height": 10}
    capture = mock.MagicMock()
    capture.__enter__().monitors = [kind(**place, is_primary=each) for each in (None, True)]
    monkeypatch.setattr(mss, "MSS", lambda: capture)
    assert listed_monitors() == [(0, (-5, 0, 20, 10), False), (1, (-5, 0, 20, 10), True)]


@pytest.mark.parametrize("rows", [(0,), (31, 32), (99,), (5, 70)])
def test_a_change_covers_its_rows_and_little_more(rows):
    comparer, pixels = Comparer(), np.zeros((100, 7, 4), np.uint8)
    first = comparer.change(pixels)
    assert first.part == (0, 0, 7, 100)
    assert comparer.change(pixels) is None
    pixels[rows, 6, 1] = 1
    part = comparer.change(pixels).part
    assert rows[0] - 32 < part.top <= rows[0] <= rows[-1] < part.bottom <= min(rows[-1] + 32, 100)
    assert not first.frame.pixels.any()
    assert comparer.change(pixels, Area(1, 1, 7, 100)).part == (0, 0, 7, 100)


def test_regions_are_parsed():
    assert Area.parse(" -10, 0,800 ,600") == (-10, 0, 800, 600)
    for text in ("1,2,3", "0,0,0,5", "0,0,5,-5", "a,b,c,d"):
        with pytest.raises(OptionError, match="0,0,800,600"):
            Area.parse(text)
