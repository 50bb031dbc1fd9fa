"""Running the overlay on a test's GNOME, and what it should then show."""

from contextlib import contextmanager

import numpy as np

import livecvd
from tests.gnome.shell import HEIGHT, WIDTH
from tests.live_parts import wait_for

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


def red_and_green(shell):
    """Makes the background red on the left and green on the right."""
    pixels = np.uint8([[RED, GREEN]]).repeat(HEIGHT, 0).repeat(WIDTH // 2, 1)
    shell.set_background(pixels)
    shell.shows(pixels, "the background")
    return pixels


def choose(shell, words):
    shell.click_on(BUTTON)
    items = f"{BUTTON}.menu.box.get_children()"
    shell.click_on(f"{items}.find(item => item.label?.text === '{words}')")
