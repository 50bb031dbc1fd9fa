"""The hot key and `livecvd toggle`, as one signal."""

from contextlib import ExitStack, suppress

from PySide6.QtCore import QObject, QTimer, Signal

from livecvd import settings
from livecvd.errors import UnavailableError, UserError
from livecvd.system import calling, channel, hotkey

_RETRY_MS = 2000
_RELAY_PATIENCE_MS = 100


class Switch(QObject):
    """Only one program can hold a key, so the livecvd that does passes each press to the others."""

    flipped = Signal()
    _pressed = Signal()  # from any thread

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.keys = ""  # empty where there is no hot key
        self._listener: channel.Listener | None = None
        self._held = ExitStack()
        self._pressed.connect(self._relay)
        self._retry = QTimer(self, interval=_RETRY_MS, singleShot=True)
        self._retry.timeout.connect(lambda: self.use_keys(self.keys))

    def listen(self, keys: str | None = None) -> str:
        """Start, with the saved key unless one is given. Gives a line on what failed, if any."""
        try:
            self._listener = channel.Listener(calling.TOGGLE, self.flipped.emit)
            return self.use_keys(keys or settings.hotkey())
        except UserError as error:
            return str(error)

    def use_keys(self, keys: str) -> str:
        """Change to keys spelled as by `settings.checked_hotkey`. Gives a line if they fail."""
        self._release()
        if keys == settings.NO_HOTKEY or not hotkey.is_possible():
            return ""
        try:
            if lock := channel.claim(keys):
                self._held.callback(lock.unlock)
                self._held.callback(hotkey.grab(keys, self._pressed.emit).close)
            else:
                self._retry.start()  # to take over when the other livecvd ends
        except UnavailableError as error:
            self._release()
            return str(error)
        self.keys = keys
        return ""

    def close(self) -> None:
        self._release()
        if self._listener is not None:
            self._listener.close()
            self._listener = None

    def _release(self) -> None:
        self._retry.stop()
        self._held.close()
        self.keys = ""

    def _relay(self) -> None:
        self.flipped.emit()
        if self._listener is not None:
            with suppress(UnavailableError):
                calling.send(calling.TOGGLE, self._listener.address, _RELAY_PATIENCE_MS)
