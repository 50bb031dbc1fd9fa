"""The listening end of calling.py, and the locks by which livecvd's programs know of each other.

Each listener holds a lock file, which Qt finds stale once its process is gone, and listens on a
local socket that only the user may open.
"""

import sys
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QLockFile
from PySide6.QtNetwork import QLocalServer

from livecvd.errors import UserError
from livecvd.system.calling import FAILED, address, display, folder, unusable

# What it returns is the reply, and a UserError that it raises is raised in the caller.
Handler = Callable[[], str | None]


class Listener:
    """Calls back on the GUI thread. Raises UnavailableError if it cannot listen."""

    def __init__(self, message: str, handler: Handler) -> None:
        self._handler = handler
        lock = claim_another(message)
        self._lock, self._server = lock, QLocalServer()
        name = address(Path(lock.fileName()))
        if sys.platform == "win32":  # elsewhere the folder is private
            self._server.setSocketOptions(QLocalServer.SocketOption.UserAccessOption)
        self._server.newConnection.connect(self._answer)
        QLocalServer.removeServer(name)  # left by a crash
        if not self._server.listen(name):
            lock.unlock()
            raise unusable(self._server.errorString())

    def close(self) -> None:
        self._server.close()
        self._lock.unlock()

    def _answer(self) -> None:
        while caller := self._server.nextPendingConnection():
            try:
                line = self._handler() or ""
            except UserError as error:
                line = f"{FAILED}{error}"
            # The caller hangs up: if we did, Windows would drop what it has not yet read.
            caller.disconnected.connect(caller.deleteLater)
            caller.write(f"{line}\n".encode())
            caller.flush()


def claim(name: str) -> QLockFile | None:
    """A lock that one process on this display can hold, or None while another holds it."""
    lock = QLockFile(str(folder() / f"{display()}-{name}.lock"))
    lock.setStaleLockTime(0)  # only its holder's end makes it stale
    if lock.tryLock(0):
        return lock
    # Qt goes by a process's id and name, which may recur after Windows restarts. A lock that is
    # really held cannot be removed there.
    if sys.platform == "win32" and lock.removeStaleLockFile() and lock.tryLock(0):
        return lock
    if lock.error() != QLockFile.LockError.LockFailedError:
        raise unusable(f"cannot write in {folder()}")
    return None


def claim_another(name: str) -> QLockFile:
    """One of any number of locks of that name."""
    number = 0
    while (lock := claim(f"{name}{number}")) is None:
        number += 1
    return lock


def any_claimed(name: str) -> bool:
    """Whether a lock from `claim_another` is held. One left by a crash is cleared away."""
    for path in folder().glob(f"{display()}-{name}*.lock"):
        if (lock := claim(path.stem.partition("-")[2])) is None:
            return True
        lock.unlock()
    return False
