"""Writing files so that nothing is lost: an output appears under its name only when complete."""

import os
import secrets
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from errno import EDQUOT, EFBIG, ENOSPC
from functools import cached_property
from pathlib import Path

from livecvd.errors import UserError
from livecvd.files.replaced import set_aside, to_trash

_IN_USE = (5, 32, 33)  # Windows' errors: access denied, and sharing and lock violations


class Inputs:
    """Files that no output may replace, by any name. Each is looked up once for a whole batch."""

    def __init__(self, paths: Iterable[Path]) -> None:
        self._paths = paths

    @cached_property
    def _identities(self) -> set[tuple[int, int] | None]:
        return set(map(_identity, self._paths)) - {None}

    def protect(self, output: Path) -> None:
        if (identity := _identity(output)) and identity in self._identities:
            raise UserError(f"{output} is also an input; choose another name for the output")


def check_output(path: Path, *, overwrite: bool, inputs: Iterable[Path] = ()) -> None:
    """Refuse a name that writing to would lose something."""
    with _explained(path):
        try:
            path.lstat()
        except FileNotFoundError:
            return
        if path.exists():
            Inputs(inputs).protect(path)
            if not path.is_file():
                kind = "a folder" if path.is_dir() else "a device or pipe"
                raise UserError(f"{path} is {kind}; give the name of an ordinary file")
        if not overwrite:
            raise _taken(path)
        if _is_locked(path):  # better said now than after the work
            raise _locked(path)


@contextmanager
def staged(
    path: Path,
    *,
    overwrite: bool,
    inputs: Iterable[Path] = (),
    kept: Callable[[str], None] | None = None,
) -> Iterator[Path]:
    """Give a temporary path to write to, which takes the output's name if the block succeeds.

    With `kept`, a file that this replaces can be got back, and `kept` is told from where.
    """
    check_output(path, overwrite=overwrite, inputs=inputs)
    target = Path(os.path.realpath(path))  # a link stays, and the file it names is replaced
    temporary = target.with_name(f".livecvd-{secrets.token_hex(4)}.part")
    with _explained(path):
        try:
            temporary.touch(exist_ok=False)
            yield temporary
            # Some disks report that they are full only now, and a crash must not leave a stub.
            with temporary.open("r+b") as file:
                os.fsync(file.fileno())
            if overwrite:
                with suppress(OSError):
                    shutil.copymode(target, temporary)
                with set_aside(target) if kept else nullcontext() as old:
                    _replace(temporary, target, path)
                if kept and old:
                    place = f"in the trash, as {old.name}" if to_trash(old) else f"now {old}"
                    kept(f"the earlier {path} is {place}")
            elif not _claim(temporary, target):
                raise _taken(path)
        finally:
            with suppress(OSError):
                temporary.unlink()


@contextmanager
def begun_in_place(path: Path, *, overwrite: bool) -> Iterator[None]:
    """For a file that grows under its own name. An earlier one is back if the block fails."""
    check_output(path, overwrite=overwrite)
    target = Path(os.path.realpath(path))
    with _explained(path), set_aside(target) as old:
        target.touch(exist_ok=False)
        if old:
            with suppress(OSError):
                shutil.copymode(old, target)
        yield
    if old:
        with suppress(OSError):
            old.unlink()


def _replace(temporary: Path, target: Path, name: Path) -> None:
    try:
        temporary.replace(target)
    except PermissionError as error:
        if getattr(error, "winerror", None) not in _IN_USE:
            raise
        raise _locked(name) from error


def _is_locked(path: Path) -> bool:
    """On Windows, where no file that is open can be replaced. Renaming it to itself shows that."""
    try:
        if os.name == "nt":
            path.replace(path)
    except PermissionError as error:
        return getattr(error, "winerror", None) in _IN_USE
    return False


def _locked(path: Path) -> UserError:
    if not os.access(path, os.W_OK):
        return UserError(f"cannot replace {path}: it is read-only; choose another name")
    return UserError(
        f"cannot replace {path}: it is open in another program; close that or choose another name"
    )


def _claim(temporary: Path, target: Path) -> bool:
    """Give the file its name, unless another program has taken that name meanwhile."""
    try:
        target.hardlink_to(temporary)
    except OSError:  # the name is taken, or the file system has no hard links
        if os.path.lexists(target):
            return False
        temporary.replace(target)
    return True


def _identity(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino


def _taken(path: Path) -> UserError:
    return UserError(f"{path} already exists; choose another name or add --overwrite")


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError as error:
        raise UserError(
            f"cannot write {path}: there is no folder {path.parent}; create it first"
        ) from error
    except OSError as error:
        full = error.errno in (ENOSPC, EDQUOT, EFBIG)
        remedy = (
            "free some space or choose another disk" if full else "choose another place or name"
        )
        raise UserError(f"cannot write {path}: {error.strerror or error}; {remedy}") from error
