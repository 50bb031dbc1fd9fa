"""The one place that picks the screen source for this system, and lists what can be captured.

On Wayland the system's dialog does the choosing, so opening a source may wait for the user.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from livecvd.errors import UnavailableError, UserError
from livecvd.live.sources.contract import Opener, Source
from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.capture import Screen, monitors
from livecvd.live.sources.screen.systems import on_wayland
from livecvd.live.sources.screen.wayland import crop_and_mask
from livecvd.live.sources.screen.wayland.cast import Cast
from livecvd.live.sources.screen.wayland.portal import Kind
from livecvd.live.sources.screen.wayland.share import Share
from livecvd.live.sources.screen.window import SharedWindow, windows

OUTLINE_WIDTH = crop_and_mask.OUTLINE_WIDTH

_SCREEN, _WINDOW = "screen", "window"  # the requests that Wayland's answers are remembered under


class Choice(NamedTuple):
    title: str
    opener: Opener


def open_screen(
    monitor: int | None = None,
    region: Area | None = None,
    *,
    choose: bool = False,
    previewed: bool = False,
) -> Source:
    """A monitor, or a region. The keywords matter only on Wayland: see Cast and Share."""
    if not on_wayland():
        return Screen(monitor, region)
    if monitor == 0:
        raise UnavailableError("Wayland shares one monitor at a time; leave out --monitor 0")
    if monitor is None:
        cast = Cast(Kind.MONITOR | Kind.WINDOW, _SCREEN, choose=choose)
    else:
        cast = Cast(Kind.MONITOR, f"monitor {monitor}", choose=choose)
    return Share(cast, region, previewed=previewed)


def open_window(
    title: str = "",
    *,
    ask: Callable[[list[str]], int | None] = lambda _: None,
    choose: bool = False,
    previewed: bool = False,
) -> Source:
    """One window. With no title and several windows, `ask` may pick one of their titles.

    Wayland tells no titles, so there its dialog asks, and the title only names the answer.
    """
    if on_wayland():
        request = f"{_WINDOW} {title.casefold()}".strip()
        return Share(Cast(Kind.WINDOW, request, choose=choose), previewed=previewed)
    if not title and (found := windows()):
        picked = ask([window.title for window in found]) if len(found) > 1 else 0
        if picked is not None:
            return SharedWindow(found[picked])
    return SharedWindow(title)


def monitor_choices() -> list[Choice]:
    """For a menu. Where nothing can be listed, choosing the one entry says why."""
    if on_wayland():
        return [Choice("Share a monitor…", partial(_share_again, Kind.MONITOR, _SCREEN))]
    try:
        return [Choice(monitor.title, partial(Screen, monitor.number)) for monitor in monitors()]
    except UserError:
        return [Choice("Screen", Screen)]


def window_choices() -> list[Choice]:
    """Likewise, front first."""
    if on_wayland():
        return [Choice("Share a window…", partial(_share_again, Kind.WINDOW, _WINDOW))]
    try:
        choices = [Choice(window.title, partial(SharedWindow, window)) for window in windows()]
    except UserError:
        choices = []
    return choices or [Choice("A window", open_window)]


def can_drag_region() -> bool:
    return not on_wayland()


def is_one_window(source: Source) -> bool:
    """Such a source is shown at full size."""
    return source.is_window if isinstance(source, Share) else isinstance(source, SharedWindow)


def outline(source: Source) -> tuple[int, int, int] | None:
    """The color that the preview must be outlined in, if the source finds it by that."""
    return crop_and_mask.OUTLINE_RGB if isinstance(source, Share) and not source.is_window else None


def advice(source: Source) -> str:
    """What to tell the user when the preview first shows this source."""
    if not outline(source):
        return source.caveat if isinstance(source, Screen) else ""
    return (
        "Wayland cannot see behind this window, so its place is gray. Move it to another monitor,"
        " or share one window from the Source menu."
    )


def shared_pointer(source: Source) -> tuple[int, int] | None:
    """The pixel under the pointer on Wayland, where only the stream tells of it."""
    return source.pointer if isinstance(source, Share) else None


def _share_again(kind: Kind, request: str) -> Source:
    return Share(Cast(kind, request, choose=True), previewed=True)
