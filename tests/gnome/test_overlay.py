"""livecvd's commands on GNOME, by real keys and clicks, judged by what the monitor shows."""

import signal
import sys

import numpy as np
import pytest

import livecvd
from tests.desktop import running
from tests.gnome.shell import HEIGHT, WIDTH, admitting_this_process
from tests.gnome.user import GREEN, RED, TABLE_ERROR, choose, daltonized, overlay, red_and_green
from tests.live_parts import PATIENCE, wait_for
from tests.pages import chart
from tests.scenes import landscape
from tests.support import assert_refused, difference, run_cli

_HANG_ONCE_THERE_IS_A_FILE = """
import os, sys, time
from livecvd.cli import main
from livecvd.engine.filter import Engine
path, tables = sys.argv.pop(), Engine.tables
def hanging(*arguments):
    while os.path.exists(path):
        time.sleep(0.05)
    return tables(*arguments)
Engine.tables = hanging
main()
"""


@pytest.fixture
def halves(shell):
    return red_and_green(shell)


def test_the_key_the_command_and_the_menu_all_reach_it(shell, halves):
    with overlay(shell) as process:
        assert process.title == f"Monitor 1: {WIDTH}x{HEIGHT} at 0,0"
        shell.shows(daltonized(halves), "the new colors", TABLE_ERROR)
        shell.do("key", "ctrl+alt+shift+c")
        shell.shows(halves, "the original colors")
        shell.wait_for_words("off")
        assert run_cli("toggle").returncode == 0
        shell.shows(daltonized(halves), "the new colors", TABLE_ERROR)

        shell.do("move", WIDTH // 2 - 3, 300)
        assert run_cli("name").stdout == "red #D62728\n"
        shell.do("move", WIDTH // 2 + 3, 300)
        shell.do("key", "ctrl+alt+shift+n")
        shell.wait_for_words("green #2CA02C")

        shell.do("key", "ctrl+alt+shift+g")
        shell.wait_for_words("Drag over")
        shell.drag((403, 200), (602, 300))
        [title] = wait_for(shell.windows, "the window")

        def is_left_as_it_is():
            left, top, width, height = shell.window(title)
            inside = np.s_[max(top, 64) : top + height - 32, left : left + width - 32]
            shown, painted = shell.monitor()[inside], shell.screenshot()[inside]
            return (shown == RED).all(axis=2).sum() > 5000 and (shown == painted).all()

        try:
            wait_for(shell.has_focus, "the window to have the keys")
            shell.do("key", "r")  # the original
            shell.park()
            wait_for(is_left_as_it_is, "livecvd's own window to keep its colors")
        finally:
            shell.do("key", "alt+F4")
        wait_for(lambda: not shell.windows(), "the window to close")

        choose(shell, "Strength 50%")
        shell.park()
        shell.shows(daltonized(halves, strength=0.5), "half the change", TABLE_ERROR)
        choose(shell, "Find matches")
        shell.wait_for_words("Click a color")
        shell.do("click", 100, 300)
        shell.wait_for_words("Matches of red")
        wait_for(lambda: np.ptp(shell.monitor()[300, 900]) < 30, "the green to fade")
        choose(shell, "Quit")
        assert process.wait(PATIENCE) == 0
    shell.park()
    shell.shows(halves, "the original colors")


def test_a_region_is_recolored_until_livecvd_hangs_or_is_killed(shell, halves):
    assert_refused(run_cli("overlay", "--monitor", 2), "no monitor 2")
    expected = halves.copy()
    expected[100:300, 400:700] = daltonized(halves[100:300, 400:700])
    with overlay(shell, "--region", "400,100,300,200") as process:
        shell.shows(expected, "the region", TABLE_ERROR)
        process.send_signal(signal.SIGSTOP)
        try:
            shell.shows(halves, "the original colors")
        finally:
            process.send_signal(signal.SIGCONT)
        shell.shows(expected, "the region again", TABLE_ERROR)
        with shell.livecvd("calibrate"):
            wait_for(lambda: (shell.monitor() == shell.screenshot())[100:300].all(), "a pause")
            wait_for(shell.windows, "the plates")
        shell.shows(expected, "the region after calibration", TABLE_ERROR)
        process.kill()
        shell.shows(halves, "the original colors")


def test_the_colors_are_back_while_only_the_analysis_hangs(shell, halves, tmp_path):
    hang, swapped = tmp_path / "hang", halves[:, ::-1]
    command = sys.executable, "-c", _HANG_ONCE_THERE_IS_A_FILE, "overlay", "-m", "daltonize", hang
    with admitting_this_process(), running(command):
        shell.shows(daltonized(halves), "the new colors", TABLE_ERROR)
        hang.touch()
        shell.set_background(swapped)
        shell.shows(swapped, "the original colors")
        hang.unlink()
        shell.shows(daltonized(swapped), "the new colors again", TABLE_ERROR)


def test_two_windows_over_a_photograph_each_get_their_own_colors(shell):
    photograph = landscape([(170, 60, 50), (70, 120, 40), (200, 170, 60)], HEIGHT, WIDTH)
    charts = [
        chart([RED, GREEN, (31, 119, 180)], (255, 255, 255), (400, 300))[0],
        chart([(230, 140, 40), (140, 190, 40), (200, 90, 200)], (20, 20, 20), (400, 300))[0],
    ]
    places = np.s_[100:400, 50:450], np.s_[200:500, 550:950]
    shell.set_background(photograph)

    def helped_as_alone():
        shown = shell.monitor()
        return all(
            difference(shown[place], livecvd.recolor(pixels, "deutan")).max() < 5
            for pixels, place in zip(charts, places, strict=True)
        )

    def recolored_strip():
        shown = shell.monitor()[520:560]
        return shown.tobytes() if difference(shown, photograph[520:560]).mean() > 1 else None

    assert all(difference(each, livecvd.recolor(each, "deutan")).max() > 10 for each in charts)
    with (
        shell.window_of(charts[0], 50, 100),
        shell.window_of(charts[1], 550, 200),
        overlay(shell, method="auto"),
    ):
        wait_for(helped_as_alone, "each chart to look as it does alone")
        shell.comes_to_rest()
        shell.do("key", "ctrl+alt+shift+h")
        shell.wait_for_words("Colors held")
        shell.comes_to_rest()
        before = wait_for(recolored_strip, "the photograph to be recolored")
        photograph[:500] = (40, 60, 200)
        shell.set_background(photograph)
        shell.comes_to_rest()
        assert wait_for(recolored_strip, "the photograph to be recolored") == before
        assert "adapt again" in run_cli("hold").stderr
        photograph[:500] = (170, 110, 90)
        shell.set_background(photograph)
        wait_for(lambda: recolored_strip() not in (None, before), "new colors")
        wait_for(helped_as_alone, "the charts to keep their colors")

        # A lens over a part of a chart gives it the colors of the whole.
        choose(shell, "Lens")
        shell.park()
        part, inside = np.s_[140:400, 260:450], np.s_[40:, 210:]
        alone = livecvd.recolor(charts[0], "deutan")[inside]
        assert difference(alone, charts[0][inside]).max() > 10

        def only_that_part_is_helped():
            shown = shell.monitor()
            is_bare = (shown[100:400, 50:240] == charts[0][:, :190]).all()
            return is_bare and difference(shown[part], alone).max() < 5

        wait_for(only_that_part_is_helped, "the lens")
        shell.comes_to_rest()


def test_the_lens_is_moved_and_resized_and_follows_the_pointer(shell, halves):
    def lens_is_at(left, top, right, bottom):
        def matches():
            shown = shell.monitor().astype(int)
            new = (np.abs(shown - daltonized(halves)) <= TABLE_ERROR).all(axis=2)
            rows, columns = np.nonzero(new)
            box = rows.size and (columns.min(), rows.min(), columns.max() + 1, rows.max() + 1)
            return box == (left, top, right, bottom)

        wait_for(matches, f"the lens at {left}, {top}")

    with overlay(shell, "--lens", "400x200") as process:
        assert process.title == "Lens"
        lens_is_at(300, 200, 700, 400)
        shell.do("move", 320, 300)
        shell.wait_for_words("red #D62728")
        shell.drag((400, 180), (300, 130))
        lens_is_at(200, 150, 600, 350)
        shell.drag((604, 354), (654, 404))
        lens_is_at(200, 150, 650, 400)
        shell.click_on(shell.with_words("Follow"))
        shell.wait_for_words("Hold Shift")
        shell.do("move", 600, 400)
        lens_is_at(375, 275, 825, 525)
        shell.wait_for_words("green #2CA02C")


def test_name_and_grab_work_with_no_overlay(shell, halves):
    shell.do("move", 700, 300)
    with shell.livecvd("name") as process:
        assert process.stdout.readline() == "green #2CA02C\n"
    with shell.livecvd("grab"):
        shell.wait_for_words("Drag over")
        shell.drag((403, 200), (602, 300))
        wait_for(shell.has_focus, "the window")
        shell.set_background(np.zeros_like(halves))
        shell.do("key", "r")  # the original
        for color in (RED, GREEN):
            wait_for(lambda c=color: (shell.monitor() == c).all(axis=2).sum() > 5000, "the grab")
    with shell.livecvd("grab") as process:
        shell.wait_for_words("Drag over")
        process.kill()
        wait_for(lambda: shell.run("Main.modalCount") == 0, "the Shell to give the pointer back")
