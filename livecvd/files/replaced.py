"""Keeping a file that an output replaces, until it is certain that nobody needs it."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

_LONGEST_STEM = 56  # so that the longer name fits in 255 bytes, in any script


@contextmanager
def set_aside(path: Path) -> Iterator[Path | None]:
    """Free a name, and give the one that its file has now. A failure of the block undoes that."""
    stem = f"{path.stem[:_LONGEST_STEM]}-replaced"
    names = (path.with_name(stem + f"-{n}" * (n > 1) + path.suffix) for n in count(1))
    free = next(name for name in names if not os.path.lexists(name))
    old = path.rename(free) if path.exists() else None
    try:
        yield old
    except BaseException:
        with suppress(OSError):
            old.replace(path) if old else path.unlink()
        raise


def to_trash(path: Path) -> bool:
    """Move a file to the trash. If it cannot be seen to arrive, it stays where it is.

    On a disk with no Recycle Bin, or too small a one, Windows deletes the file and reports success.
    A second name for the file survives that, and its count of names shows what happened.
    """
    witness = path.with_name(f".livecvd-{secrets.token_hex(4)}.part")
    try:
        witness.hardlink_to(path)
    except OSError:
        return False
    arrived = False
    try:
        with suppress(OSError):
            from send2trash import send2trash

            names = witness.stat().st_nlink
            send2trash(os.fspath(path))
            arrived = not path.exists() and witness.stat().st_nlink == names > 1
    finally:
        witness.unlink() if arrived or path.exists() else witness.rename(path)
    return arrived
