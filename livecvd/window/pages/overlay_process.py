"""The overlay, started as a program of its own, which outlives the window.

Any window can stop it, however it was started: not every desktop has a tray.
"""

import subprocess
import sys
import tempfile
from contextlib import suppress
from typing import IO

from PySide6.QtCore import QObject, QTimer, Signal

from livecvd.errors import UnavailableError
from livecvd.options import Options
from livecvd.system import calling, channel, overlay_pause

_COMMAND = sys.executable, "-P", "-m", "livecvd", "overlay"
_PASSED_ON = "deficiency", "method", "severity", "strength", "model"
_POLL_MS, _QUIT_PATIENCE_MS = 200, 1000


class OverlayProcess(QObject):
    told = Signal(str)
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._run: tuple[subprocess.Popen[bytes], IO[bytes]] | None = None
        self._stopped, self._was_running = False, self.running
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)
        self._timer.start()

    @property
    def running(self) -> bool:
        with suppress(UnavailableError):
            return self._run is not None or channel.any_claimed(calling.QUIT_OVERLAY)
        return False

    def switch(self, options: Options) -> None:
        """Start it with these options, or stop it if it is running."""
        if not self.running:
            self._start(options)
            return
        self._stopped, asked = True, False
        with suppress(UnavailableError):
            asked = any(calling.send(calling.QUIT_OVERLAY, patience_ms=_QUIT_PATIENCE_MS))
        if self._run is not None and not asked:  # it is still starting
            self._run[0].terminate()

    def _start(self, options: Options) -> None:
        chosen = [f"--{name}={getattr(options, name)}" for name in _PASSED_ON]
        # A pipe would break when the window closes.
        log = tempfile.TemporaryFile()  # noqa: SIM115 (closed when the process ends)
        process = subprocess.Popen(
            [*_COMMAND, *chosen],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=log,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._run, self._stopped = (process, log), False
        self.told.emit(_advice())
        self._poll()

    def _poll(self) -> None:
        failure = self._reap()
        if (running := self.running) != self._was_running or failure:
            self._was_running = running
            if failure or not running:
                self.told.emit(failure or "The overlay is off.")
            self.changed.emit()

    def _reap(self) -> str:
        """Why the process has failed, if it has."""
        if self._run is None or self._run[0].poll() is None:
            return ""
        (process, log), self._run = self._run, None
        with log:
            log.seek(0)
            lines = log.read().decode(errors="replace").splitlines()
        failed = process.returncode and lines and not self._stopped
        return lines[-1].removeprefix("livecvd: ") if failed else ""


def _advice() -> str:
    with suppress(UnavailableError):  # the overlay itself will report that
        if overlay_pause.is_wanted():
            return "The overlay comes on once you close the window that shows the screen."
    return "The overlay stays on when you close this window. Stop it here, or from its tray icon."
