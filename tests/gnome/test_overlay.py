"""livecvd's commands on GNOME, by real keys and clicks, judged by what the monitor shows."""

import signal
from contextlib import contextmanager

import numpy as np
import pytest

import livecvd
from livecvd.gnome import installation
from tests.gnome.client import BODY
from tests.gnome.shell import HEIGHT, PROBE, WIDTH
from tests.live_parts import PATIENCE, wait_for
from tests.pages import chart
from tests.scenes import landscape
from tests.support import assert_refused, difference, run_cli

RED, GREEN = (214, 39, 40), (44, 160, 44)
TABLE_ERROR = 2  # code values between a method's table and the method itself
BUTTON = "Main.panel.statusArea.livecvd"


@contextmanager
def overlay(shell, *flags, method="daltonize"):
    with shell.livecvd("overlay", "-m", method, *flags) as process:
        process.title = process.stdout.readline().strip()
        assert process.title, process.stderr.read()
        yield process
    wait_for(lambda: not shell.run(f"Boolean({BUTTON})"), "the button to go")


def daltonized(pixels, **options):
    return livecvd.recolor(np.uint8(pixels), "deutan", method="daltonize", **options)


@pytest.fixture
def halves(shell):
    """The background is red on the left and green on the right."""
    return red_and_green(shell)


def red_and_green(shell):
    pixels = np.uint8([[RED, GREEN]]).repeat(HEIGHT, 0).repeat(WIDTH // 2, 1)
    shell.set_background(pixels)
    shell.shows(pixels, "the background")
    return pixels


def choose(shell, words):
    shell.click_on(BUTTON)
    items = f"{BUTTON}.menu.box.get_children()"
    shell.click_on(f"{items}.find(item => item.label?.text === '{words}')")


def test_a_new_user_is_led_through_the_installation(shell, first_log_in):
    before, installing, after = first_log_in[1]
    assert_refused(before, "not installed", "'livecvd extension'")
    assert installing.returncode == 0
    assert "log out and in again" in installing.stderr
    assert_refused(after, "log out and in again")
    enabled = installation.shell.setting("enabled-extensions")
    assert enabled == ["user@wayland-desktop", PROBE, installation.UUID]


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

    assert all(difference(each, livecvd.recolor(each, "deutan")).max() > 10 for each in charts)
    with (
        shell.window_of(charts[0], 50, 100),
        shell.window_of(charts[1], 550, 200),
        overlay(shell, method="auto"),
    ):
        wait_for(helped_as_alone, "each chart to look as it does alone")
        # One whole second with no frame. The top bar's clock paints one each minute.
        wait_for(lambda: shell.frames_in(1) == 0, "the Shell to stop painting")
        before = shell.monitor()
        assert difference(before[520:560], photograph[520:560]).mean() > 1

        shell.do("key", "ctrl+alt+shift+h")
        shell.wait_for_words("Colors held")
        photograph[:500] = (40, 60, 200)
        shell.set_background(photograph)
        wait_for(lambda: shell.frames_in(1) == 0, "the Shell to stop painting")
        assert (shell.monitor()[520:560] == before[520:560]).all()
        assert "adapt again" in run_cli("hold").stderr
        photograph[:500] = (170, 110, 90)
        shell.set_background(photograph)
        wait_for(lambda: (shell.monitor()[520:560] != before[520:560]).any(), "new colors")
        assert helped_as_alone()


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
        wait_for(shell.windows, "the window")
        shell.set_background(np.zeros_like(halves))
        shell.do("key", "r")  # the original
        for color in (RED, GREEN):
            wait_for(lambda c=color: (shell.monitor() == c).all(axis=2).sum() > 5000, "the grab")
    with shell.livecvd("grab") as process:
        shell.wait_for_words("Drag over")
        process.kill()
        wait_for(lambda: shell.run("Main.modalCount") == 0, "the Shell to give the pointer back")


def test_it_comes_back_after_the_extension_was_disabled_or_the_screen_locked(spare_shell):
    shell, halves = spare_shell, red_and_green(spare_shell)
    actors = shell.run("global.stage.get_n_children()")

    def nothing_is_left():
        return shell.run(f"[global.stage.get_n_children(), Boolean({BUTTON})]") == [actors, False]

    with overlay(shell):
        shell.shows(daltonized(halves), "the new colors", TABLE_ERROR)
        shell.enable(False)
        shell.shows(halves, "the original colors")
        assert nothing_is_left()
        assert_refused(run_cli("name"), "'livecvd extension'")
        shell.enable()
        shell.shows(daltonized(halves), "the new colors", TABLE_ERROR)

        def key_switches_it_off():
            shell.do("key", "ctrl+alt+shift+c")
            return (shell.monitor() == halves)[BODY].all()

        wait_for(key_switches_it_off, "the hot key to be held again")
        with shell.locked():
            wait_for(lambda: not shell.run(f"Boolean({BUTTON})"), "the extension to stop")
            assert_refused(run_cli("name"), "unlock the screen")
        wait_for(lambda: shell.run(f"Boolean({BUTTON})"), "the button to return")
