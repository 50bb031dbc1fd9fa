"""A monitor, or a region of the desktop, on X11, Windows and macOS."""

from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.contract import Change, DesktopFeed, Monitor
from livecvd.live.sources.screen.paced import PacedCapture
from livecvd.live.sources.screen.place import Place
from livecvd.live.sources.screen.systems import this_system

__all__ = ["Monitor", "Screen", "monitors"]


class Screen(PacedCapture[DesktopFeed]):
    """On a Retina screen its shape is larger than its area, which is in points."""

    def __init__(self, monitor: int | None = None, region: Area | None = None) -> None:
        self._system = this_system()
        self._place = Place(self._system, monitor, region)
        self.name, self.area = self._place.name, self._place.area
        # On X11, the id of a window to leave out. Other systems have the window ask for that.
        self.hidden_window = self._left_out = 0
        super().__init__()

    @property
    def caveat(self) -> str:
        return self._system.caveat(self.area)

    def _look(self) -> Change | None:
        self.area = self._place.follow()
        if self._feed is None or self._left_out != self.hidden_window:
            self.close()
            self._left_out = self.hidden_window
            self._feed = self._system.open_screen(self._left_out)
        return self._feed.look(self.area, 0)


def monitors() -> list[Monitor]:
    """Each monitor, counted from 1; raises UnavailableError if there is no screen to capture."""
    return this_system().monitors()[1:]
