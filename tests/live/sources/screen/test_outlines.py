import subprocess
import sys

import numpy as np
import pytest

from livecvd.frames.areas import Box, Outline
from livecvd.live.sources.screen import in_step, own_programs
from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.changes import Comparer
from livecvd.live.sources.screen.outlines import Stacked, outlines
from tests.desktop import running
from tests.live_parts import wait_for

DESKTOP = Area(0, 0, 900, 600)
LEFT, RIGHT = Stacked(1, Area(0, 0, 300, 300), 7), Stacked(2, Area(500, 0, 300, 300), 7)
OTHER = Stacked(3, Area(0, 0, 900, 600), 8)


def popup(number, left, top, program=7, owner=0):
    return Stacked(number, Area(left, top, 80, 40), program, is_popup=True, owner=owner)


@pytest.mark.parametrize(
    ("popups", "keys"),
    [
        ([popup(4, 520, 20, owner=1)], [1]),
        ([popup(4, 20, 20)], [1]),
        ([popup(4, 20, 310)], [1]),
        ([popup(4, 20, 500, owner=99)], [2]),
        ([popup(4, 20, 290), popup(5, 100, 350)], [1, 1]),
        ([popup(4, 20, 20, program=9), popup(5, 20, 60, program=9)], [4, 5]),
    ],
    ids=["named", "over", "beside", "far", "submenu", "notifications"],
)
def test_a_popup_has_the_key_of_its_window(popups, keys):
    assert [each.key for each in outlines([LEFT, RIGHT, OTHER, *popups], DESKTOP)] == [
        *(1, 2, 3),
        *keys,
    ]


def test_outlines_count_from_the_area_in_pixels():
    window = RIGHT._replace(is_ours=True, inside=Area(501, 20, 297, 277))
    (outline,) = outlines([window], Area(400, 10, 50, 50), 2)
    assert outline == Outline(Box(200, -20, 800, 580), 2, untouched=True, rim=(2, 40, 4, 6))
    assert outline.inside == (202, 20, 796, 574)


WALLPAPER, CONTENT = np.random.default_rng(0).integers(0, 256, (2, 200, 300, 4), np.uint8)


def seen(comparer, shown_at, reported_at, content=CONTENT):
    """The corner that is handed on, for a window that the system says is elsewhere."""
    pixels, window = WALLPAPER.copy(), Box(0, 0, 100, 60)
    shown = window.moved(*shown_at) & Box.of((200, 300))
    pixels[shown.slices] = content[shown.moved(-shown_at[0], -shown_at[1]).slices]
    change = comparer.change(pixels, DESKTOP, (Outline(window.moved(*reported_at), 1),))
    return change and change.windows[0].box[:2]


def test_a_dragged_windows_outline_is_where_its_pixels_are():
    comparer = Comparer()
    assert seen(comparer, (20, 20), (20, 20)) == (20, 20)
    assert seen(comparer, (20, 20), (50, 30)) is None
    for shown, reported in [
        ((37, 26), (120, 60)),  # a place that was never reported
        ((125, 62), (110, 70)),  # the drag has turned
        ((230, 150), (260, 170)),  # partly off the screen
        ((260, 170), (260, 170)),
    ]:
        assert seen(comparer, shown, reported) == shown


def test_the_system_is_believed_where_the_pixels_do_not_tell(monkeypatch):
    comparer = Comparer()
    seen(comparer, (20, 20), (20, 20))
    assert seen(comparer, (30, 20), (60, 20), 255 - CONTENT) == (60, 20)
    monkeypatch.setattr(in_step, "_LONGEST_LAG", 0)  # as when it moves behind another
    assert seen(comparer, (30, 20), (90, 20), 255 - CONTENT) == (90, 20)


def test_a_program_is_ours_from_its_mark_to_its_end():
    code = f"import os, {own_programs.__name__} as own; own.mark_this_one(); print(os.getpid())"
    command = [sys.executable, "-uc", f"{code}; input()"]
    with running(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        number = int(process.stdout.readline())
        assert own_programs.is_ours(number)
        assert not own_programs.is_ours(number + 1)
        process.kill()
        wait_for(lambda: not own_programs.is_ours(number), "the mark to go")
