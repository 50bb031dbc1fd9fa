"""The portal's tokens, each of which stands for an answer to the sharing dialog.

They are kept in the user's state folder. They are no settings: each works once, on one machine.
"""

import hashlib
from contextlib import suppress
from pathlib import Path

import platformdirs


def folder() -> Path:
    return platformdirs.user_state_path("livecvd") / "sharing"


def recall(request: str) -> str:
    """The token for what was shared when this was last asked for, or an empty string."""
    try:
        token = _path(request).read_text("ascii")
    except (OSError, UnicodeError):
        return ""
    return token if token.isprintable() else ""


def remember(request: str, token: str) -> None:
    """An empty token forgets. If the folder cannot be written, the dialog just comes again."""
    with suppress(OSError):
        if token:
            folder().mkdir(0o700, parents=True, exist_ok=True)
            _path(request).write_text(token, "utf-8")
        else:
            _path(request).unlink()


def _path(request: str) -> Path:
    return folder() / hashlib.sha256(request.encode(errors="replace")).hexdigest()[:16]
