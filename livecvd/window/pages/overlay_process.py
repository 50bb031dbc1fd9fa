"""The overlay, started as a program of its own, which outlives the window.

Any window can stop it, however it was started: not every desktop has a tray.
"""

from contextlib import suppress

from PySide6.QtCore import QObject, QTimer, Signal

from livecvd.errors import UnavailableError, UserError
from livecvd.options import Options
from livecvd.system import calling, channel, overlay_pause
from livecvd.system.programs import Program
from livecvd.window.pages import extension_offer

_PASSED_ON = "deficiency", "method", "severity", "strength", "model", "areas"
_POLL_MS, _PATIENCE = 200, 1.0


class OverlayProcess(QObject):
    told = Signal(str)
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._run: Program | None = None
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
            asked = bool(calling.ask(calling.QUIT_OVERLAY, _PATIENCE))
        if self._run is not None and not asked:  # it is still starting
            self._run.process.terminate()

    def start(self, options: Options) -> None:
        if self.running:
            self.told.emit("The overlay is already on.")
        else:
            self._start(options)

    def lens(self, options: Options) -> None:
        """Start a lens with these options, or have a running overlay become one."""
        if not self.running:
            self._start(options, "--lens")
            return
        try:
            calling.ask(calling.LENS, _PATIENCE)
        except UnavailableError as error:
            self.told.emit(str(error))

    def _start(self, options: Options, *flags: str) -> None:
        if obstacle := extension_offer.obstacle():
            self.told.emit(obstacle)
            self.changed.emit()
            return
        chosen = [_flag(name, value) for name, value in passed_on(options).items()]
        self._run, self._stopped = Program("overlay", *flags, *chosen), False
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
        if self._run is None or self._run.process.poll() is None:
            return ""
        ended, self._run = self._run, None
        try:
            ended.wait()
        except UserError as error:
            return "" if self._stopped else str(error)
        return ""


def passed_on(options: Options) -> dict[str, object]:
    """What a window and an overlay take over from each other."""
    return {name: getattr(options, name) for name in _PASSED_ON}


def _flag(name: str, value: object) -> str:
    if isinstance(value, bool):
        return f"--{name}" if value else f"--no-{name}"
    return f"--{name}={value}"


def _advice() -> str:
    with suppress(UnavailableError):  # the overlay itself will report that
        if overlay_pause.is_wanted():
            return "The overlay comes on once you close the window that shows the screen."
    return "The overlay stays on when you close this window. Stop it here, or from its icon."
