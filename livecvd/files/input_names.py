"""From the names that a person typed to input files: wildcards and folders."""

import glob
import os
from pathlib import Path

from livecvd.errors import UserError

# What is taken from a folder. A file that is named is judged by its content instead.
_MEDIA_ENDINGS = {
    *(".apng", ".avif", ".bmp", ".gif", ".heic", ".heif", ".hif", ".jfif", ".jp2", ".jpe", ".jpeg"),
    *(".jpg", ".pbm", ".pgm", ".png", ".pnm", ".ppm", ".psd", ".qoi", ".tif", ".tiff", ".webp"),
    *(".3g2", ".3gp", ".asf", ".avi", ".dv", ".flv", ".m2ts", ".m4v", ".mjpeg", ".mjpg", ".mkv"),
    *(".mov", ".mp4", ".mpeg", ".mpg", ".mts", ".mxf", ".ogv", ".ts", ".vob", ".webm", ".wmv"),
    ".y4m",
}
_MOST_LISTED = 5


def has_wildcard(name: str) -> bool:
    """Windows' shells leave wildcards to the program. A file that has the very name comes first."""
    wild = set(name.removeprefix("\\\\?\\")) & set("*?")  # that prefix marks a long path
    return bool(wild) and "://" not in name and not os.path.lexists(name)


def matches(name: str) -> list[Path]:
    """What a name stands for. Brackets are ordinary characters, as they are on Windows."""
    if not name:
        raise UserError("an input's name is empty; name a video or a picture")
    if not has_wildcard(name):
        return [Path(name)]
    found = glob.glob(name.replace("[", "[[]"), recursive=True)  # noqa: PTH207 (takes any root)
    if not found:
        raise UserError(f"no file matches {name}; check the folder and the ending")
    return [Path(each) for each in sorted(found)]


def one_input(name: str) -> Path:
    """For a command that takes one file."""
    first, *others = matches(name)
    if others:
        raise UserError(f"{name} matches {len(others) + 1} files; name one, such as {first}")
    return first


def media_in(folder: Path) -> tuple[list[Path], list[str]]:
    """The videos and pictures directly in a folder, and a note of anything else not hidden."""
    try:
        entries = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
        folders = {path for path in entries if path.is_dir()}
    except OSError as error:
        raise UserError(f"cannot read {folder}: {error.strerror}; check the folder") from error
    media, others = [], []
    for path in entries:
        if path not in folders and path.suffix.lower() in _MEDIA_ENDINGS:
            media.append(path)
        else:
            others.append(path.name + os.sep * (path in folders))
    if not media:
        raise UserError(
            f"there are no videos or pictures directly in the folder {folder}; "
            "name the files, or the folders that hold them"
        )
    if len(others) > _MOST_LISTED:
        others[_MOST_LISTED - 1 :] = [f"and {len(others) - _MOST_LISTED + 1} more"]
    note = f"{folder}: skipped what is not named as a video or picture: {', '.join(others)}"
    return media, [note] if others else []
