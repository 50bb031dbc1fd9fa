"""A process of its own that takes the overlay off the screen when livecvd cannot.

A thread would not do: it stops with the rest at Ctrl-Z, or when a hung call keeps Python's lock.
The guard reads lines, each with the id of the window that is being shown, or 0 for none.
"""

import ctypes
import os
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

from livecvd.errors import UnavailableError
from livecvd.system import programs
from livecvd.system.exclusion import NEARLY_OPAQUE

SILENCE = 0.9  # seconds, which leaves a little of one second for the screen to be redrawn
# On macOS only a program's end takes its windows away, which is too harsh for a short stall. The
# wait is counted in steps, since the guard may itself be held up, as on waking from sleep.
_SILENCES_ON_MACOS = 6
_LWA_ALPHA = 2


class Guard:
    def __init__(self) -> None:
        self._process = programs.start(module=__name__, stdin=subprocess.PIPE, bufsize=0)

    def report(self, window: int) -> None:
        """Call this several times a second while a window is shown, and with 0 when it is not."""
        assert self._process.stdin is not None
        try:
            self._process.stdin.write(b"%d\n" % window)
        except OSError as error:
            raise UnavailableError(
                "the process that guards against a frozen overlay has ended; start livecvd again"
            ) from error

    def close(self) -> None:
        with self._process, suppress(OSError):
            self._process.terminate()


def watch(reports: "queue.SimpleQueue[int | None]", set_shown: Callable[[int, bool], None]) -> None:
    """Showing is repeated as well as hiding, so that neither has the last word by coming late."""
    shown = silences = 0
    while True:
        try:
            window = reports.get(timeout=SILENCE if shown else None)
        except queue.Empty:
            if sys.platform != "darwin":
                set_shown(shown, False)
                shown = 0
            elif (silences := silences + 1) == _SILENCES_ON_MACOS:
                with suppress(OSError):
                    print("livecvd: ending the frozen overlay; run it again", file=sys.stderr)
                os.kill(os.getppid(), signal.SIGKILL)
            continue
        silences = 0
        if window is None:
            return
        if window != shown and reports.empty():
            if shown:
                set_shown(shown, False)
            if shown := window:
                set_shown(shown, True)


def _showing_function() -> Callable[[int, bool], None]:
    if sys.platform == "win32":
        # ShowWindow would wait for the thread that hangs.
        set_alpha = ctypes.windll.user32.SetLayeredWindowAttributes
        return lambda window, shown: set_alpha(
            ctypes.c_void_p(window), 0, NEARLY_OPAQUE * shown, _LWA_ALPHA
        )
    if sys.platform == "darwin":
        return lambda window, shown: None
    from livecvd.live.sources.screen.x11.connection import Connection
    from livecvd.live.sources.screen.x11.requests import MAP_WINDOW, UNMAP_WINDOW

    x = Connection()

    def set_shown(window: int, shown: bool) -> None:
        x.succeeds(MAP_WINDOW if shown else UNMAP_WINDOW, window)

    return set_shown


def _main() -> None:
    reports: queue.SimpleQueue[int | None] = queue.SimpleQueue()

    def read() -> None:
        for line in sys.stdin:
            reports.put(int(line))
        reports.put(None)

    threading.Thread(target=read, daemon=True).start()
    with suppress(OSError):  # the display is gone, which livecvd itself reports
        watch(reports, _showing_function())


if __name__ == "__main__":
    _main()
