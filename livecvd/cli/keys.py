"""The commands that people bind to keys.

They take no arguments, so they run without Click, and with an overlay running all but `grab` load
nothing that is slow to load.
"""

from livecvd.errors import UnavailableError, tell
from livecvd.system import calling


def toggle() -> None:
    """Switch a running overlay or window off and on."""
    if not calling.ask("toggle"):
        raise UnavailableError("no overlay or window is running; start one with 'livecvd overlay'")


def name() -> None:
    """Name the original color under the pointer, here and beside it."""
    if reply := next(filter(None, calling.ask("name")), None):
        print(reply)
        return
    from livecvd.cli.desktops import this_desktop

    this_desktop().name(lambda words: print(words, flush=True), tell)


def grab() -> None:
    """Drag out a part of the screen, which opens frozen in the window."""
    import json

    from livecvd import settings
    from livecvd.cli.desktops import this_desktop

    overlays = calling.ask(calling.OPTIONS)
    options, _ = settings.resolve(json.loads(overlays[0]) if overlays else {})
    if (frame := this_desktop().drag_out(tell)) is not None:
        from livecvd.window.frozen import open_frozen

        open_frozen(frame, options)


def hold() -> None:
    """Keep the overlay's present colors, or let them adapt again."""
    if not (replies := calling.ask("hold")):
        raise UnavailableError("no overlay is running; start one with 'livecvd overlay'")
    tell(replies[0])
