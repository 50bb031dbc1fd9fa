"""From a system's list of windows to the outlines that the engine takes."""

from collections.abc import Iterable
from typing import NamedTuple

from livecvd.frames.areas import Outline
from livecvd.live.sources.screen.area import Area

_NEAR = 32  # a tooltip opens a pointer's height away from what it tells of


class Stacked(NamedTuple):
    """A window that is on the screen."""

    id: int
    area: Area  # without its shadow
    program: int  # the same for all of one program's windows
    is_popup: bool = False  # a menu, a tooltip or a palette
    owner: int = 0  # a popup's window, if the system knows it
    is_ours: bool = False
    inside: Area | None = None  # without its title bar and border, if it has them


def outlines(stack: Iterable[Stacked], area: Area, scale: int = 1) -> tuple[Outline, ...]:
    """In a picture of an area, with `scale` pixels to a point. Both go from back to front."""
    keys: dict[Stacked, int] = {}
    for window in stack:
        owner = _owner(window, keys) if window.is_popup else None
        keys[window] = keys[owner] if owner else window.id
    return tuple(_outline(window, key, area, scale) for window, key in keys.items())


def _outline(window: Stacked, key: int, area: Area, scale: int) -> Outline:
    box, (left, top, right, bottom) = (
        each.moved(-area.left, -area.top).scaled(scale).box
        for each in (window.area, window.area.overlap(window.inside or window.area) or window.area)
    )
    rim = left - box.left, top - box.top, box.right - right, box.bottom - bottom
    return Outline(box, key, window.is_ours, rim)


def _owner(popup: Stacked, beneath: dict[Stacked, int]) -> Stacked | None:
    """The one that it names, or else its program's front window, and by choice one beside it."""
    near = popup.area.grown(_NEAR)
    candidates = [
        window
        for window, key in reversed(beneath.items())
        if window.id == popup.owner
        # A popup that has no owner, such as a notification, is not one either.
        or (window.program == popup.program and not (window.is_popup and key == window.id))
    ]
    return max(
        candidates, key=lambda w: (w.id == popup.owner, bool(w.area.overlap(near))), default=None
    )
