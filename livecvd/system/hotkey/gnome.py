"""A hot key on GNOME with Wayland, which the extension holds for as long as a link lasts."""

import threading
from collections.abc import Callable
from contextlib import suppress

from livecvd.errors import UnavailableError
from livecvd.gnome.link import Link, Message

_RETRY_INTERVAL = 1.0


class Key:
    def __init__(self, modifiers: list[str], key: str, on_press: Callable[[], None]) -> None:
        name = key if key[1:].isdigit() else key.lower()  # F9, but c and space
        self._accelerator = "".join(f"<{modifier}>" for modifier in modifiers) + name
        self._on_press, self._closed = on_press, threading.Event()
        self._link = self._take()
        threading.Thread(target=self._keep, name="hot key", daemon=True).start()

    def close(self) -> None:
        self._closed.set()
        self._link.close()

    def _take(self) -> Link:
        try:
            link = Link(self._hear)
            if link.ask("key", accelerator=self._accelerator)[0]["held"]:
                return link
        except UnavailableError as error:
            raise OSError("cannot be held while livecvd's GNOME extension is stopped") from error
        link.close()
        raise OSError("is taken by another program")

    def _hear(self, event: Message) -> None:
        if event["event"] == "key":
            self._on_press()

    def _keep(self) -> None:
        """Locking the screen ends the link."""
        while self._link.ended.wait() and not self._closed.wait(_RETRY_INTERVAL):
            with suppress(OSError):
                self._link = self._take()
            if self._closed.is_set():
                self._link.close()
