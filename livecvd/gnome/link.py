"""A connection to the extension, over a socket in the user's runtime folder.

A message is two lengths, as little-endian words, then a JSON object and a payload of those lengths.
Ours have `do`, which names a method in extension/session.js, and an `id` if they want an answer.
The extension's have that `id`, or are an `event`.
"""

import itertools
import json
import os
import queue
import socket
import struct
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from livecvd.errors import UnavailableError
from livecvd.gnome import installation

Message = dict[str, Any]

BEAT = 0.15  # seconds between beats; the extension hides what it shows after 0.8 with none

_LENGTHS = struct.Struct("<II")
_PATIENCE = 15.0
_SHELL_STARTS_IN = 20.0  # seconds
_REFUSALS = {
    "sandboxed": "GNOME's extension serves no program in a sandbox or container; start livecvd"
    " from an ordinary terminal or the application menu",
    "stranger": "GNOME's extension serves only livecvd itself; start it as 'livecvd' or"
    " 'python -m livecvd', without sudo",
    "busy": "too many programs are connected to GNOME's extension; quit some of livecvd's",
}


class NoLinkError(UnavailableError):
    """The extension does not run, as while the screen is locked. `connect` finds out why."""

    def __init__(self) -> None:
        super().__init__(
            "livecvd's GNOME extension has stopped; unlock the screen, or run 'livecvd extension'"
        )


class Link:
    """Any thread may use it. Events come on a thread of its own, and the last is `closed`."""

    def __init__(self, on_event: Callable[[Message], None] = lambda event: None) -> None:
        self._on_event, self._sending = on_event, threading.Lock()
        self.ended = threading.Event()
        self._ids = itertools.count()
        self._waiting: dict[int, queue.SimpleQueue[tuple[Message, bytes] | None]] = {}
        self._socket = socket.socket(socket.AF_UNIX)
        self._stream = self._socket.makefile("rb")
        try:
            self._greet()
        except BaseException:
            self._release()
            raise
        threading.Thread(target=self._listen, name="GNOME", daemon=True).start()

    def send(self, do: str, payload: bytes = b"", **details: object) -> None:
        text = json.dumps({"do": do, **details}).encode()
        try:
            with self._sending:
                self._socket.sendall(_LENGTHS.pack(len(text), len(payload)) + text + payload)
        except OSError as error:
            raise NoLinkError from error

    def ask(
        self, do: str, payload: bytes = b"", patience: float | None = _PATIENCE, **details: object
    ) -> tuple[Message, bytes]:
        number = next(self._ids)
        answers = self._waiting[number] = queue.SimpleQueue()
        try:
            self.send(do, payload, id=number, **details)
            answer = answers.get(timeout=patience)
        except queue.Empty:
            raise UnavailableError("GNOME Shell does not answer; try again") from None
        finally:
            del self._waiting[number]
        if answer is None:
            raise NoLinkError
        if answer[0].get("event") == "failed":
            raise failure(answer[0])
        return answer

    def close(self) -> None:
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)

    def _greet(self) -> None:
        try:
            self._socket.settimeout(_PATIENCE)
            self._socket.connect(str(address()))
            hello, _ = self._receive()
            self._socket.settimeout(None)
        except (OSError, struct.error) as error:
            raise NoLinkError from error
        if refused := hello.get("refused"):
            raise UnavailableError(_REFUSALS.get(refused, _REFUSALS["stranger"]))
        if hello.get("digest") != installation.digest():
            raise UnavailableError(
                f"GNOME still runs an older extension of livecvd's; {installation.LOG_IN_AGAIN}"
            )

    def _receive(self) -> tuple[Message, bytes]:
        lengths = _LENGTHS.unpack(self._stream.read(_LENGTHS.size))
        text, payload = parts = [self._stream.read(length) for length in lengths]
        if tuple(map(len, parts)) != lengths:
            raise ConnectionResetError
        return json.loads(text), payload

    def _listen(self) -> None:
        with suppress(OSError, struct.error):
            while True:
                message, payload = self._receive()
                if "id" not in message:
                    self._on_event(message)
                elif answers := self._waiting.get(message["id"]):
                    answers.put((message, payload))
        self.close()
        with self._sending:
            self._release()
        for answers in list(self._waiting.values()):
            answers.put(None)
        self.ended.set()
        self._on_event({"event": "closed"})

    def _release(self) -> None:
        self._stream.close()
        self._socket.close()


def connect() -> Link:
    """A new link, or an error that says what is wrong with the installation."""
    try:
        return Link()
    except UnavailableError as error:
        installation.check()
        if not isinstance(error, NoLinkError):
            raise
    logged_in = _logged_in()
    if installation.time_installed() > logged_in:
        raise UnavailableError(f"livecvd's extension is installed; {installation.LOG_IN_AGAIN}")
    # A program that starts at log-in may be ahead of the extension.
    while time.time() < logged_in + _SHELL_STARTS_IN:
        time.sleep(0.2)
        with suppress(NoLinkError):
            return Link()
    raise UnavailableError(
        "GNOME is not running livecvd's extension; unlock the screen, or look for the cause in"
        " GNOME's Extensions app"
    )


def is_ready() -> bool:
    with suppress(UnavailableError):
        Link().close()
        return True
    return False


def address() -> Path:
    return _in_runtime_folder(f"livecvd-gnome-{Path(_display()).name}")


def _logged_in() -> float:
    """When the Shell made its Wayland socket."""
    with suppress(OSError):
        return min(_in_runtime_folder(_display()).stat().st_mtime, time.time())
    return 0


def _display() -> str:
    return os.environ.get("WAYLAND_DISPLAY") or "wayland-0"


def _in_runtime_folder(name: str) -> Path:
    return Path(os.environ.get("XDG_RUNTIME_DIR", ""), name)


def failure(event: Message) -> UnavailableError:
    return UnavailableError(
        f"GNOME's extension could not go on ({event['why']}); try again, or use"
        " 'livecvd screen --window'"
    )


def next_step() -> str:
    """What is left for the user to do once the extension is installed."""
    if installation.all_are_off():
        return f"{installation.ALL_ARE_OFF}, then {installation.LOG_IN_AGAIN}"
    return "the overlay is ready to start" if is_ready() else installation.LOG_IN_AGAIN
