"""The overlay and the actions where a program may draw over the desktop: X11, Windows and macOS.

Each function starts Qt before it imports what needs it, so that a failure to load is explained.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

from livecvd.errors import UnavailableError
from livecvd.live.sources.screen.systems import on_wayland, this_system
from livecvd.overlay.availability import check
from livecvd.overlay.qt_start import start_unscaled_qt
from livecvd.window.toolkit.qt import start_qt

if TYPE_CHECKING:
    from livecvd.frames.formats import PackedFrame
    from livecvd.options import Options
    from livecvd.overlay.plan import Plan

__all__ = ["check", "drag_out", "name", "run_overlay"]

Say = Callable[[str], None]


def run_overlay(plan: "Plan", options: "Options", started: Say, tell: Say) -> None:
    start_unscaled_qt()
    from livecvd.overlay.control import run
    from livecvd.overlay.on_top import OnTop

    run(plan, options, OnTop, started, tell)


def name(said: Say, tell: Say) -> None:
    _check_capture(tell)
    start_unscaled_qt()
    from livecvd.overlay import alone

    alone.name(said)


def drag_out(tell: Say) -> "PackedFrame | None":
    _check_capture(tell)
    start_qt()
    from livecvd.overlay import alone

    return alone.drag_out()


def _check_capture(tell: Say) -> None:
    if on_wayland():
        raise UnavailableError(
            "Wayland lets no program read the screen unasked; 'livecvd screen --window' shows a"
            " window, names its colors and can freeze it"
        )
    system = this_system()
    if caveat := system.caveat(system.monitors()[0].area):
        tell(caveat)
