"""Entries that start livecvd with no terminal: its window from the menu, or its overlay at log-in.

Each system's module has `paths(at_login)`, the entry first and then what it needs, and
`write(at_login)`.
"""

import shutil
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

from livecvd.errors import UserError

DESCRIPTION = "Tell colors apart, with a color-vision deficiency"
# -P keeps the folder that the menu starts it in from hiding modules.
ARGUMENTS = "-P", "-m", "livecvd.window"
LOGIN_ARGUMENTS = "-P", "-m", "livecvd", "overlay"


def add(*, at_login: bool = False) -> Path:
    """Gives the entry, which replaces an earlier one."""
    system = _system()
    entry = system.paths(at_login)[0]
    try:
        for path in system.paths(at_login):
            path.parent.mkdir(parents=True, exist_ok=True)
        system.write(at_login)
    except OSError as error:
        raise _failed("write", entry, error) from error
    return entry


def remove(*, at_login: bool = False) -> Path | None:
    """Gives the entry, or None if there was none."""
    entry, *others = _system().paths(at_login)
    try:
        existed = entry.exists()
        for path in (entry, *others):
            if path.is_dir() and not path.is_symlink():
                shutil.rmtree(path)
            elif path.exists():
                path.unlink()
    except OSError as error:
        raise _failed("remove", entry, error) from error
    return entry if existed else None


def starts_at_login() -> bool:
    try:
        return _system().paths(True)[0].exists()
    except OSError:
        return False


def _system() -> Any:
    name = {"win32": "windows", "darwin": "macos"}.get(sys.platform, "freedesktop")
    return import_module(f"{__name__}.{name}")


def _failed(action: str, entry: Path, error: OSError) -> UserError:
    return UserError(
        f"cannot {action} {error.filename or entry}: {error.strerror}; check that folder's"
        " permissions and free space"
    )
