"""Which processes are livecvd's, on Windows and macOS, where a window does not say whose it is.

Each holds a mark that the system takes away when it ends, so a process id that is used again is
not mistaken for ours.
"""

import os
import sys
from contextlib import suppress

if sys.platform == "win32":
    import ctypes

    _SYNCHRONIZE = 0x100000
    _kernel32 = ctypes.WinDLL("kernel32")
    _kernel32.OpenEventW.restype = ctypes.c_void_p

    def mark_this_one() -> None:
        _kernel32.CreateEventW(None, False, False, f"livecvd-{os.getpid()}")

    def is_ours(process: int) -> bool:
        if mark := _kernel32.OpenEventW(_SYNCHRONIZE, False, f"livecvd-{process}"):
            _kernel32.CloseHandle(ctypes.c_void_p(mark))
        return bool(mark)

else:
    import atexit
    import fcntl
    import tempfile
    from pathlib import Path

    def mark_this_one() -> None:
        with suppress(OSError):  # its windows are then recolored like any other
            path = _mark(os.getpid())
            fcntl.flock(os.open(path, os.O_CREAT | os.O_RDONLY, 0o600), fcntl.LOCK_EX)
            atexit.register(path.unlink, missing_ok=True)

    def is_ours(process: int) -> bool:
        with suppress(OSError), _mark(process).open() as mark:
            try:
                fcntl.flock(mark, fcntl.LOCK_SH | fcntl.LOCK_NB)
            except BlockingIOError:
                return True
        return False

    def _mark(process: int) -> Path:
        return Path(tempfile.gettempdir(), f"livecvd-process-{process}")  # each user has their own
