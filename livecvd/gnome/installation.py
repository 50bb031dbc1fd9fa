"""The extension's files in the user's folder: putting them there, and whether they are in order."""

import hashlib
import json
import shutil
import sys
from functools import cache
from pathlib import Path

from platformdirs import user_data_path

from livecvd.errors import UnavailableError
from livecvd.gnome import shell

UUID = "overlay@livecvd"

_SOURCE = Path(__file__).with_name("extension")
_FIRST_WITH_MODULES = 45
_ENABLED, _DISABLED = "enabled-extensions", "disabled-extensions"
# Python's command line, with a NUL after each word, when it runs livecvd's script or its modules.
_PYTHON_COMMAND = r"^[^\0]*\0(-[BEIOPSsu]+\0)*(-m\0livecvd(\.\w+)*|(?!-)([^\0]*/)?livecvd)\0"

LOG_IN_AGAIN = "log out and in again, since GNOME loads extensions only at log-in"
ALL_ARE_OFF = "GNOME has all extensions switched off; switch them on in its Extensions app"


class ExtensionNeededError(UnavailableError):
    """`install` will mend it."""

    def __init__(self, state: str, verb: str) -> None:
        self.cause = f"on GNOME the overlay needs livecvd's Shell extension, which {state}"
        self.verb = verb
        super().__init__(f"{self.cause}; run 'livecvd extension' to {verb} it")


def folder() -> Path:
    return user_data_path() / "gnome-shell" / "extensions" / UUID


def install() -> None:
    files, target = _files(_known_version()), folder()
    shell.setting(_ENABLED)  # if that fails, nothing is left half done
    try:
        target.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (target / name).write_bytes(content)
        for path in target.iterdir():
            if path.is_file() and path.name not in files:
                path.unlink()
    except OSError as error:
        raise _unwritable(error) from error
    shell.set_listed(_DISABLED, UUID, False)
    shell.set_listed(_ENABLED, UUID, True)


def remove() -> bool:
    """Whether it was there. The Shell stops it at once."""
    if not folder().exists():
        return False
    for key in (_ENABLED, _DISABLED):
        shell.set_listed(key, UUID, False)
    try:
        shutil.rmtree(folder())
    except OSError as error:
        raise _unwritable(error) from error
    return True


def check() -> None:
    """Raises UnavailableError unless the Shell will run this livecvd's extension at log-in."""
    files = _files(_known_version())
    if not folder().exists():
        raise ExtensionNeededError("is not installed", "install")
    for name, content in files.items():
        if not (path := folder() / name).is_file() or path.read_bytes() != content:
            raise ExtensionNeededError("is from another version or copy of livecvd", "update")
    if UUID not in shell.setting(_ENABLED) or UUID in shell.setting(_DISABLED):
        raise ExtensionNeededError("is switched off", "enable")
    if all_are_off():
        raise UnavailableError(ALL_ARE_OFF)


def time_installed() -> float:
    return (folder() / "metadata.json").stat().st_mtime


def all_are_off() -> bool:
    """That is the user's to change, since it would start their other extensions too."""
    return shell.setting("disable-user-extensions")


@cache
def digest() -> str:
    """Tells this extension from every other version, and so stands for the protocol's too."""
    paths = sorted(path for path in _SOURCE.rglob("*") if path.is_file())
    return hashlib.sha256(b"\0".join(path.read_bytes() for path in paths)).hexdigest()[:16]


def _metadata() -> dict[str, list[str]]:
    return json.loads((_SOURCE / "metadata.json").read_bytes())


def _known_version() -> int:
    version, known = shell.version(), _metadata()["shell-version"]
    if str(version) not in known:
        newer = "look for a newer livecvd, or " if version > int(known[-1]) else ""
        raise UnavailableError(
            f"livecvd's extension is for GNOME {known[0]} to {known[-1]}, and this is GNOME"
            f" {version}; {newer}use 'livecvd screen --window'"
        )
    return version


def _files(version: int) -> dict[str, bytes]:
    sources = [_SOURCE] if version >= _FIRST_WITH_MODULES else [_SOURCE, _SOURCE / "before-45"]
    files = {p.name: p.read_bytes() for source in sources for p in source.iterdir() if p.is_file()}
    # The one program that the extension admits. An app's executable runs nothing but livecvd.
    client = {
        "executable": str(Path(sys.executable).resolve()),
        "command": "" if getattr(sys, "frozen", False) else _PYTHON_COMMAND,
    }
    made = {"client.json": client, "metadata.json": _metadata() | {"digest": digest()}}
    return files | {name: json.dumps(value, indent=2).encode() for name, value in made.items()}


def _unwritable(error: OSError) -> UnavailableError:
    return UnavailableError(
        f"cannot change {error.filename or folder()} ({error.strerror or error}); make sure that"
        " the folder is yours and the disk has room"
    )
