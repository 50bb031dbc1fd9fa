"""One window of another program, even while it is covered, on X11, Windows and macOS."""

from livecvd.errors import UnavailableError, either
from livecvd.live.sources.screen.contract import Change, OpenWindow, WindowFeed
from livecvd.live.sources.screen.paced import PacedCapture
from livecvd.live.sources.screen.systems import this_system

__all__ = ["OpenWindow", "SharedWindow", "windows"]


class SharedWindow(PacedCapture[WindowFeed]):
    def __init__(self, window: str | OpenWindow) -> None:
        """A title matches whole or else as a part, in any case. The front window goes first."""
        self._system = this_system()
        self._id, self.name = _titled(window) if isinstance(window, str) else window
        super().__init__()

    def _look(self) -> Change | None:
        self._feed = self._feed or self._system.open_window(self._id)
        return self._feed.look()


def windows() -> list[OpenWindow]:
    """Other programs' windows, from the front."""
    return this_system().windows()


def _titled(title: str) -> OpenWindow:
    found, wanted = windows(), title.strip().casefold()
    whole = [window for window in found if window.title.casefold() == wanted]
    # A terminal may show the very command in its title.
    partly = [window for window in found if wanted in window.title.casefold()]
    partly.sort(key=lambda window: "--window" in window.title)
    if wanted and (matches := whole or partly):
        return matches[0]
    if not found:
        raise UnavailableError("there is no window to capture; open one, or restore it")
    problem = f"no window has {title!r} in its title" if wanted else "no window was named"
    titles = dict.fromkeys(repr(window.title) for window in found)
    raise UnavailableError(f"{problem}; give --window a part of {either(titles)}")
