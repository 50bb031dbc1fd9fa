"""The switch for areas, and their outlines."""

from functools import cache

import numpy as np
import pytest

import livecvd
from livecvd import settings
from livecvd.frames.formats import PackedFrame
from livecvd.options import Options
from tests.live_parts import FedSource, KeepingSink
from tests.pages import chart, colors
from tests.screens import photograph
from tests.window.driving import as_array, until, viewing

pytestmark = pytest.mark.usefixtures("application")

PHOTO = 700, 160, 1180, 520  # left, top, right and bottom


def screen():
    """A chart on a white page, and a photograph beside it."""
    drawing, _ = chart(colors("d62728 2ca02c 8c564b"), (255, 255, 255), (600, 600))
    pixels = np.full((720, 1280, 3), 255, np.uint8)
    pixels[60:660, 20:620], pixels[160:520, 700:1180] = drawing, photograph(0, 480, 360)
    return PackedFrame(pixels)


def is_recolored(frame, *, areas):
    """As the library does it, which is far from what it does otherwise."""
    same, other = (
        np.abs(frame.rgb.astype(int) - recolored(each)).mean() for each in (areas, not areas)
    )
    return same < other / 4


@cache
def recolored(areas):
    return livecvd.recolor(screen().rgb, "deutan", areas=areas)


def test_the_switch_reaches_the_outputs_and_is_saved_only_while_off(own_settings):
    with viewing(FedSource(screen()), Options(), [sink := KeepingSink()]) as window:
        until(lambda: sink.shots)
        assert is_recolored(sink.shots[-1].frame, areas=True)
        window.press("Alt+Y", "Alt+A")
        until(lambda: is_recolored(sink.shots[-1].frame, areas=False))
        until(lambda: is_recolored(window.picture.panes[0].frame, areas=False))
        until(own_settings.exists)
        assert settings.resolve({})[0] == Options(areas=False)
        window.press("Alt+Y", "Alt+A")
        until(lambda: "areas" not in own_settings.read_text())


def test_outlines_are_drawn_in_the_window_and_nowhere_else(application):
    with viewing(FedSource(screen()), Options(), [sink := KeepingSink()]) as window:
        window.says("Keeping")
        window.window.centralWidget().layout().activate()  # that row takes some of the room
        plain, frame = window.pixels, window.picture.panes[0].frame.rgb
        window.press("A")
        window.says("2 areas")
        rows, columns = np.nonzero(np.abs(window.pixels.astype(int) - plain).max(axis=2) > 100)
        page_rows, page_columns = window.where((255, 255, 255))
        corner, scale = (page_columns.min(), page_rows.min()), window.picture.viewport.scale
        drawn = np.array([(columns.min(), rows.min()), (columns.max(), rows.max())]) - corner
        assert drawn.ravel() == pytest.approx(scale * np.array(PHOTO), abs=3)
        count = len(sink.shots)
        window.loop.source.feed(screen())
        until(lambda: len(sink.shots) > count)
        window.press("Ctrl+C")
        for sent in (sink.shots[-1].frame.rgb, as_array(application.clipboard().image())):
            assert np.abs(sent.astype(int) - frame).max() < 16  # the colors may still be settling
        window.press("A")
        until(lambda: np.abs(window.pixels.astype(int) - plain).max() < 16)
