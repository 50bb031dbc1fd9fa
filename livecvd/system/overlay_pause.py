"""How a window has the overlay step aside, in whichever process that runs.

Calibration's plates must be seen as they are. A preview of the screen would be covered by the
overlay on Windows, which leaves the preview out of every capture, and on macOS each would capture
the other without end.
"""

from contextlib import suppress

from PySide6.QtCore import QLockFile

from livecvd.errors import UnavailableError
from livecvd.system import channel

_NAME = "bare"


class Request:
    """It lapses with its process."""

    def __init__(self) -> None:
        self._lock: QLockFile | None = None

    def set(self, wanted: bool) -> None:
        if wanted and self._lock is None:
            with suppress(UnavailableError):  # no overlay can start then either
                self._lock = channel.claim_another(_NAME)
        elif not wanted and self._lock is not None:
            self._lock.unlock()
            self._lock = None


def is_wanted() -> bool:
    return channel.any_claimed(_NAME)
