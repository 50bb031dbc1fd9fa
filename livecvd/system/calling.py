"""How a message reaches the overlay and the windows on a user's display.

A connection is the whole message, and one line comes back.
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

# The messages, besides the names of the actions. None may begin with another.
QUIT_OVERLAY, LENS, OPTIONS = "quit", "lens", "options"
FAILED = "!"  # begins a reply that is an error
_SILENT = f"{FAILED}livecvd is running but does not answer; quit it and start it again"
_PATIENCE = 5.0


def ask(message: str, patience: float = _PATIENCE) -> list[str]:
    """The reply of each listener: on all displays, if none is set.

    Once all have been asked, raises UnavailableError if one has failed or is silent.
    """
    replies = []
    for lock in folder().glob(f"{display() or '*'}-{message}*.lock"):
        with suppress(OSError):  # left by a crash
            reply = _call(address(lock), patience)
            replies.append(_SILENT if reply is None else reply.decode(errors="replace").strip())
    for line in replies:
        if line.startswith(FAILED):
            raise UnavailableError(line.removeprefix(FAILED))
    return replies


if sys.platform == "win32":
    from threading import Thread

    def _call(listener: str, seconds: float) -> bytes | None:
        pipe, lines = os.open(rf"\\.\pipe\{listener}", os.O_RDWR | os.O_BINARY), [b""]

        def read() -> None:  # a pipe has no time limit of its own
            with suppress(OSError), os.fdopen(pipe, "rb", 0) as file:  # as when it is hung up
                lines.append(file.readline())

        reader = Thread(target=read, daemon=True)
        reader.start()
        reader.join(seconds)
        return None if reader.is_alive() else lines[-1]

else:

    def _call(listener: str, seconds: float) -> bytes | None:
        with socket.socket(socket.AF_UNIX) as link, link.makefile("rb") as file:
            link.settimeout(seconds)
            try:
                link.connect(listener)
                return file.readline()
            except (TimeoutError, BlockingIOError):  # the second, if too many callers wait
                return None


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
