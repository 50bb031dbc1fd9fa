"""How the actions reach a program: by their commands, their hot keys and its own menus."""

import threading
from collections.abc import Mapping
from contextlib import ExitStack, closing, suppress
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from livecvd import settings
from livecvd.actions import ACTIONS
from livecvd.errors import UnavailableError, UserError
from livecvd.system import calling, channel, hotkey
from livecvd.system.channel import Handler, Listener
from livecvd.system.programs import Program

_RETRY_MS = 2000


class Remote(QObject):
    """Only one program can hold a key, so the livecvd that does passes each press to them all.

    It takes the keys of the actions that it has a handler for, and of those that work alone.
    """

    told = Signal(str)  # why an action has failed

    def __init__(self, handlers: Mapping[str, Handler], parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.keys: dict[str, str] = {}  # by action, for those that have a hot key
        self._handlers, self._listeners = handlers, ExitStack()
        self._held: dict[str, ExitStack] = {}
        self._retry = QTimer(self, interval=_RETRY_MS, singleShot=True)
        self._retry.timeout.connect(self._take_over)

    def listen(self, toggle_keys: str | None = None) -> str:
        """Start, with the saved keys unless others are given. Gives a line on what failed."""
        try:
            for message, handler in self._handlers.items():
                self._listeners.enter_context(closing(Listener(message, handler)))
            saved = settings.hotkeys(toggle_keys)
        except UserError as error:
            return str(error)
        wanted = [name for name in ACTIONS if name in self._handlers or ACTIONS[name].alone]
        return ". ".join(filter(None, [self.use_keys(name, saved[name]) for name in wanted]))

    def use_keys(self, action: str, keys: str) -> str:
        """Change to keys spelled as by `settings.checked_hotkey`. Gives a line if they fail."""
        self._release(action)
        if keys == settings.NO_HOTKEY or not hotkey.is_possible():
            return ""
        for other in self.keys:
            if self.keys[other] == keys:
                return f"{keys} is the hot key for {ACTIONS[other].label}; choose another"
        try:
            with ExitStack() as held:
                if lock := channel.claim(keys):
                    held.callback(lock.unlock)
                    held.callback(hotkey.grab(keys, partial(self.perform, action)).close)
                    self._held[action] = held.pop_all()
                else:
                    self._retry.start()
        except UnavailableError as error:
            return f"{error}; use 'livecvd {action}', or set another in the settings"
        self.keys[action] = keys
        return ""

    def perform(self, action: str) -> None:
        """As its command would. Any thread may call this, and it does not wait."""
        threading.Thread(target=self._perform, args=(action,), name=action, daemon=True).start()

    def close(self) -> None:
        self._retry.stop()
        for action in list(self.keys):
            self._release(action)
        self._listeners.close()

    def _perform(self, action: str) -> None:
        try:
            if not calling.ask(action) and ACTIONS[action].alone:
                Program(action).wait()
        except (UserError, OSError) as error:
            with suppress(RuntimeError):  # Qt has deleted this meanwhile
                self.told.emit(str(error))

    def _take_over(self) -> None:
        """The keys of another livecvd, if it has ended."""
        for action in self.keys.keys() - self._held.keys():
            self.use_keys(action, self.keys[action])

    def _release(self, action: str) -> None:
        self.keys.pop(action, None)
        if held := self._held.pop(action, None):
            held.close()
