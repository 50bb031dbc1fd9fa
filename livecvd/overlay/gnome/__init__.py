"""The overlay and the actions on GNOME with Wayland, where livecvd's extension does the drawing."""

import os
import time
from collections.abc import Callable
from contextlib import closing, suppress
from typing import TYPE_CHECKING

from livecvd.errors import UnavailableError
from livecvd.frames.formats import PackedFrame
from livecvd.gnome import link, screen
from livecvd.gnome.shell import notify
from livecvd.overlay.gnome import pointing
from livecvd.window.toolkit.qt import start_qt

if TYPE_CHECKING:
    from livecvd.options import Options
    from livecvd.overlay.plan import Plan

Say = Callable[[str], None]


def check() -> None:
    try:
        with closing(link.connect()) as shell:
            desktop = screen.Desktop(shell)
        if not any(desktop.is_plain(monitor) for monitor in desktop.monitors()[1:]):
            desktop.check(desktop.monitors()[0].area)
    except UnavailableError as error:
        if not any(map(os.isatty, range(3))):  # as at the first log-in after an upgrade
            notify(f"The overlay cannot start: {error}")
        raise


def run_overlay(plan: "Plan", options: "Options", started: Say, tell: Say) -> None:
    start_qt().setQuitOnLastWindowClosed(False)
    from livecvd.overlay.control import run
    from livecvd.overlay.gnome.display import InShell

    run(plan, options, InShell, started, tell)


def name(said: Say, tell: Say) -> None:
    with closing(link.connect()) as shell:
        reading = pointing.spot(shell).reading()
        pointing.label(shell, reading)
        said(str(reading))
        with suppress(KeyboardInterrupt, link.NoLinkError):
            for _ in range(round(pointing.LABEL_SECONDS / link.BEAT)):
                time.sleep(link.BEAT)
                shell.send("beat")


def drag_out(tell: Say) -> PackedFrame | None:
    with closing(link.connect()) as shell:
        area = pointing.select(shell, "Drag over the chart to open.")
        # A click is no drag.
        frame = screen.read(shell, area).frame if area and min(area[2:]) > 1 else None
    start_qt()
    return frame
