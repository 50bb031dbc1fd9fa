"""How a message reaches the overlay and the windows on a user's display.

A connection is the whole message, and whatever the listener writes before it hangs up is the reply.
channel.py has the listeners. This end does without Qt, which takes far longer to load than a
command that is bound to a key may take in all.
"""

import hashlib
import os
import re
import socket
import stat
import sys
from contextlib import suppress
from pathlib import Path

from livecvd.errors import UnavailableError

TOGGLE, QUIT_OVERLAY = "toggle", "quit"  # the messages
_PATIENCE_MS = 5000
_CHUNK = 4096


def ask(message: str, but: str = "", patience_ms: int = _PATIENCE_MS) -> list[str | None]:
    """Each listener's reply, or None if it is silent. With no display set, on all displays."""
    replies = []
    for lock in folder().glob(f"{display() or '*'}-{message}*.lock"):
        if (listener := address(lock)) != but:
            with suppress(OSError):  # left by a crash
                reply = _call(listener, patience_ms / 1000)
                replies.append(None if reply is None else reply.decode(errors="replace"))
    return replies


def send(message: str, but: str = "", patience_ms: int = _PATIENCE_MS) -> list[bool]:
    """For each listener found, whether it answered."""
    return [reply is not None for reply in ask(message, but, patience_ms)]


if sys.platform == "win32":
    from threading import Thread

    def _call(listener: str, seconds: float) -> bytes | None:
        pipe, chunks = os.open(rf"\\.\pipe\{listener}", os.O_RDWR | os.O_BINARY), []

        def read() -> None:  # a pipe has no time limit of its own
            with suppress(OSError):  # which is how it tells of hanging up
                while chunk := os.read(pipe, _CHUNK):
                    chunks.append(chunk)
            os.close(pipe)

        reader = Thread(target=read, daemon=True)
        reader.start()
        reader.join(seconds)
        return None if reader.is_alive() else b"".join(chunks)

else:

    def _call(listener: str, seconds: float) -> bytes | None:
        reply = b""
        with socket.socket(socket.AF_UNIX) as link, suppress(ConnectionResetError):
            link.settimeout(seconds)
            try:
                link.connect(listener)
                while chunk := link.recv(_CHUNK):
                    reply += chunk
            except (TimeoutError, BlockingIOError):  # the second, if too many callers wait
                return None
        return reply


def display() -> str:
    if sys.platform in ("win32", "darwin"):
        return "desktop"
    name = os.environ.get("WAYLAND_DISPLAY") or os.environ.get("DISPLAY", "")
    return name and _digest(re.sub(r"(:\d+)\.\d+$", r"\1", name))[:8]  # :0.0 is :0


def address(lock: Path) -> str:
    """Where the holder of a lock listens. Windows' pipes have no folders."""
    return f"livecvd-{_digest(str(lock))}" if sys.platform == "win32" else str(lock.with_suffix(""))


def folder() -> Path:
    """Where the locks are."""
    try:
        if sys.platform == "win32":  # where each user has a temporary folder
            (path := Path(_temporary_folder()).resolve() / "livecvd").mkdir(exist_ok=True)
            return path
        runtime = os.environ.get("XDG_RUNTIME_DIR", "")
        parent = runtime if os.access(runtime, os.W_OK) else _temporary_folder()
        (path := Path(parent, f"livecvd-{os.getuid()}")).mkdir(0o700, exist_ok=True)
        about = path.lstat()
    except OSError as error:
        raise unusable(str(error)) from error
    if about.st_uid != os.getuid() or not stat.S_ISDIR(about.st_mode) or about.st_mode & 0o077:
        raise unusable(f"{path} is not private")
    return path


def unusable(cause: str) -> UnavailableError:
    variable = "TEMP" if sys.platform == "win32" else "XDG_RUNTIME_DIR"
    return UnavailableError(
        f"'livecvd toggle' cannot work ({cause}); set {variable} to a folder of your own"
    )


def _temporary_folder() -> str:
    import tempfile  # slow to load, and seldom needed on Linux

    return tempfile.gettempdir()


def _digest(text: str) -> str:
    return hashlib.sha256(os.fsencode(text)).hexdigest()[:24]
