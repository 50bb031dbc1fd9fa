"""Choosing the code that reaches the desktop itself, for `overlay`, `name` and `grab`."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from livecvd.frames.formats import PackedFrame
    from livecvd.options import Options
    from livecvd.overlay.plan import Plan

Say = Callable[[str], None]


class Desktop(Protocol):
    """`tell` is for trouble that does not end the run."""

    def check(self) -> None:
        """Raises UnavailableError if there can be no overlay."""

    def run_overlay(self, plan: "Plan", options: "Options", started: Say, tell: Say) -> None:
        """`started` is given a summary once the first picture is up."""

    def name(self, said: Say, tell: Say) -> None:
        """With no overlay running: say and show the name of the color under the pointer."""

    def drag_out(self, tell: Say) -> "PackedFrame | None":
        """A part of the desktop in its original colors, or None if the user cancels."""


def this_desktop() -> Desktop:
    from livecvd.gnome.shell import on_gnome

    if on_gnome():
        from livecvd.overlay import gnome

        return gnome
    from livecvd.overlay import desktop

    return desktop
