"""What each operating system provides for capturing the desktop and its windows."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from livecvd.errors import UnavailableError
from livecvd.frames.areas import Outline
from livecvd.frames.formats import PackedFrame
from livecvd.live.sources.screen.area import Area


class NoCaptureError(UnavailableError):
    """There is no display, or no permission. Unlike other trouble, waiting will not mend it."""


class Monitor(NamedTuple):
    number: int
    area: Area
    primary: bool

    @property
    def title(self) -> str:
        return f"Monitor {self.number}" if self.number else "The desktop"


class OpenWindow(NamedTuple):
    id: int
    title: str


@dataclass(frozen=True)
class Change:
    """A new picture, in BGRA. On a Retina screen it is larger than its area, which is in points."""

    frame: PackedFrame
    part: Area  # of the frame: the rest is as it was. It is empty if only `windows` are new
    windows: tuple[Outline, ...] = ()  # from the back, where the frame shows them
    known: tuple[Area, ...] | None = None  # the parts of the desktop that it has right, if not all
    buried: bool = True  # whether another window may have come above the overlay


class DesktopFeed(Protocol):
    def look(self, area: Area, patience: float) -> Change | None:
        """Wait up to `patience` seconds for a change. Another area than the last counts as one."""

    def close(self) -> None: ...


class WindowFeed(Protocol):
    def look(self) -> Change | None:
        """The window's content, if it has changed. Raises UnavailableError while it is not open."""

    def close(self) -> None: ...


class System(Protocol):
    def monitors(self) -> list[Monitor]:
        """The whole desktop as number 0, and then each monitor. Asks for no permission."""

    def windows(self) -> list[OpenWindow]:
        """Other programs' windows, from the front. Asks for no permission."""

    def caveat(self, area: Area) -> str:
        """Why a capture there lacks the colors that are shown, and the remedy; or nothing."""

    def open_screen(self, hidden_window: int) -> DesktopFeed:
        """The screen as it is shown, in frames that stay as they are.

        Only X11 needs to be told of a window to leave out: elsewhere the window asks for that.
        """

    def open_beneath(self) -> DesktopFeed:
        """What lies beneath the overlay. The next look may reuse a frame's memory."""

    def open_window(self, window: int) -> WindowFeed: ...


def window_gone() -> UnavailableError:
    return UnavailableError("the shared window is closed or minimized; show it, or choose another")


def screen_gone() -> UnavailableError:
    return UnavailableError("cannot capture the screen; check that it is connected and unlocked")
