"""Naming a color and finding its matches, by the pointer and by keys."""

import numpy as np
import pytest

from livecvd.frames.formats import PackedFrame
from tests.live_parts import FedSource, flat
from tests.window.driving import FIXED, until, viewing

pytestmark = pytest.mark.usefixtures("application")

RED, GREEN, AXIS, PAGE = (200, 40, 40), (40, 160, 40), (90, 90, 90), (255, 255, 255)


@pytest.fixture
def window():
    """On a page with a red bar, a green one in its middle, and an axis."""
    pixels = np.full((120, 160, 3), PAGE, np.uint8)
    pixels[30:100, 20:40], pixels[30:100, 70:90], pixels[100:104, 10:150] = RED, GREEN, AXIS
    with viewing(FedSource(PackedFrame(pixels))) as window:
        yield window


def leaves(window, *colors):
    def left():
        return {tuple(color) for color in window.picture.panes[0].frame.rgb.reshape(-1, 3).tolist()}

    until(lambda: left() & {RED, GREEN, AXIS, PAGE} == {*colors, AXIS, PAGE}, colors)


def test_a_click_finds_a_color_and_a_second_one_undoes_that(window):
    red, green = (
        np.median(window.where(c), axis=1).astype(int)[::-1].tolist() for c in (RED, GREEN)
    )
    bare = (red[0] + green[0]) // 2, red[1]
    window.says("Click a color")
    for at, colors in (
        (red, [RED]),
        (red, [RED, GREEN]),
        (red, [RED]),
        (green, [GREEN]),
        (bare, [RED, GREEN]),
    ):
        window.click(window.picture, at)
        leaves(window, *colors)
        assert window.part("Find matches").isChecked() == (len(colors) == 1)


def test_keys_do_the_same_and_nothing_is_written_over_the_axis(window):
    window.press("C", "Return")
    leaves(window, GREEN)
    window.press("]", "]", "[")
    window.says("matches of green", "width 6 of 9")
    assert not window.picture.notice
    for key, colors in (("Return", [RED, GREEN]), ("M", [GREEN]), ("Esc", [RED, GREEN])):
        window.press(key)
        leaves(window, *colors)


def test_another_picture_opens_with_all_its_colors(window):
    window.press("C", "M")
    leaves(window, GREEN)
    window.loop.switch(lambda: FedSource(flat(RED)))
    window.shows(RED)


def test_the_originals_name_leads_and_a_second_one_is_lesser():
    with viewing(FedSource(flat((255, 69, 0))), FIXED) as window:
        window.press("C")
        window.says("<b>reddish orange</b>", "#FF4500", "<small>some say red</small>")


def test_naming_and_matching_come_first_in_the_panel(window):
    groups = window.parts("QGroupBox")
    first = min(groups, key=lambda group: group.mapToGlobal(group.rect().topLeft()).y())
    assert first.isAncestorOf(window.part("Find matches"))
