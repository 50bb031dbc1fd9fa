"""What the extension draws and samples, in a real Shell."""

import sys

import pytest

from livecvd.engine.filter import Engine
from livecvd.frames.areas import Box, Tables
from livecvd.gnome import screen
from livecvd.live.sources.screen.area import Area
from livecvd.methods import METHODS
from livecvd.options import Options
from tests.desktop import running
from tests.gnome.client import BODY, NEGATIVE, noise, random_table, reference
from tests.gnome.shell import HEIGHT, WIDTH
from tests.live_parts import wait_for

_WINDOW_WITH_TOOLTIP = """
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QWidget
application, window = QApplication([]), QWidget()
window.setFixedSize(300, 200)
window.show()
(tooltip := QWidget(window, Qt.WindowType.ToolTip)).setGeometry(50, 50, 60, 30)
timer = QTimer(interval=50)
timer.timeout.connect(lambda: window.windowHandle().isExposed() and tooltip.show())
timer.start()
application.exec()
"""


def test_the_shader_gives_the_bytes_of_the_reference_on_random_tables(shell, bare, client):
    assert (client.watch().frame.rgb[BODY] == bare[BODY]).all()
    for size in (2, 17, 25, 33, 65):
        shell.shows(reference(client.show(random_table(size)), bare), f"a table of {size}")
    client.show(NEGATIVE)
    wait_for(lambda: (shell.monitor()[2, 300] > 200).all(), "the black top bar to turn white")
    assert (shell.screenshot()[BODY] == bare[BODY]).all()
    assert (client.sample().frame.rgb[BODY] == bare[BODY]).all()


def test_every_methods_table_is_taken(shell, bare, client):
    frame = client.watch().frame
    for options in [Options(method=name) for name in METHODS] + [Options(simulate=True)]:
        table = Engine(options).table(frame, 0)
        shell.shows(reference(client.show(table), bare), f"the colors of {options}")


def test_a_tooltip_goes_with_its_window(shell, client):
    client.watch()
    with running([sys.executable, "-c", _WINDOW_WITH_TOOLTIP]):
        wait_for(lambda: len(client.sample().windows) == 2, "the window and its tooltip")
        window, tooltip = client.shot.outlines
    assert (tooltip.box.width, tooltip.key) == (60, window.key)
    wait_for(lambda: not shell.windows(), "the window to close")


def test_only_the_watched_area_is_recolored(shell, bare, client):
    area = Area(101, 90, 333, 217)
    assert (client.watch(area).frame.rgb == bare[area.box.slices]).all()
    client.show(NEGATIVE)
    bare[area.box.slices] ^= 255
    shell.shows(bare, "the region")


def test_tables_travel_with_their_windows_with_no_word_from_livecvd(shell, bare, client):
    ground, back, picture, front = (random_table(17, seed) for seed in range(4))
    first, second, inside = Box(100, 100, 400, 300), Box(300, 200, 500, 350), Box(20, 30, 250, 150)

    def desktop(first):
        pixels = bare.copy()
        pixels[first.slices], pixels[second.slices] = noise(200, 300, 1), noise(150, 200, 2)
        areas = (first, back), (inside.moved(*first[:2]), picture), (second, front)
        return pixels, Tables(ground, areas)

    pixels, tables = desktop(first)
    with (
        shell.window_of(noise(200, 300, 1), 100, 100) as window,
        shell.window_of(noise(150, 200, 2), 300, 200),
    ):
        shell.shows(pixels, "both windows")
        assert [window.outline.box for window in client.watch().windows] == [first, second]
        shell.shows(reference(client.show(ground, *tables.areas), pixels), "a table for each")
        shell.run(f"{window}.move_frame(true, 377, 251)")
        pixels, tables = desktop(first.moved(277, 151))
        shell.shows(reference(tables, pixels), "the tables to follow")
        # Only a part was painted again, and what was filtered before is not sampled.
        assert (client.sample().frame.rgb[BODY] == pixels[BODY]).all()


def test_a_full_screen_window_is_recolored(shell, client):
    with shell.window_of(pixels := noise(HEIGHT, WIDTH, 3)) as window:
        shell.run(f"{window}.make_fullscreen()")
        shell.shows(pixels, "the window to fill the monitor")
        assert shell.run("global.display.get_monitor_in_fullscreen(0)")
        whole = client.watch().windows[0].outline.box
        tables = client.show(NEGATIVE, (whole, random_table(17)))
        shell.shows(reference(tables, pixels), "the window's table")


@pytest.mark.parametrize(("scale", "turns"), [(1.25, 0), (1.0, 1)], ids=["125%", "rotated"])
def test_a_scaled_or_rotated_monitor_keeps_every_pixel(shell, bare, client, scale, turns):
    shell.arrange(scale, turns)
    try:
        [_, monitor] = screen.Desktop(client.link).monitors()
        assert monitor.area[2:] == ((HEIGHT, WIDTH) if turns else (800, 480))
        shell.do("move", monitor.area.width - 1, monitor.area.height - 1)
        with shell.window_of(noise(101, 203, 1), 51, 103) as window:
            client.watch(monitor.area)
            client.show(table := random_table(17))
            for place in ("51, 103", "130, 77"):  # the second is painted only in part
                shell.run(f"{window}.move_frame(true, {place})")
                wait_for(
                    lambda: (
                        shell.monitor()[BODY] == reference(table, client.sample().frame.rgb)[BODY]
                    ).all(),
                    "the monitor to show the sample, recolored",
                )
            assert (client.shot.frame.rgb[BODY] == shell.screenshot()[BODY]).all()
    finally:
        shell.arrange()


def test_a_large_area_is_sampled_by_exact_pixels(shell, bare, client, monkeypatch):
    for step in (2, 3):
        monkeypatch.setattr(screen, "_MOST_PIXELS", 500 * 301 // step**2 + 1)
        frame = client.watch(Area(10, 100, 500, 301)).frame
        assert (frame.rgb == bare[100:401:step, 10:510:step]).all()
