"""What an app leaves out, of all that PyInstaller finds."""

import re
import subprocess
import sys
from collections.abc import Callable, Iterable
from fnmatch import fnmatch
from pathlib import Path, PurePath
from typing import Any, NamedTuple

# livecvd imports these if they are there. CuPy needs NVIDIA's libraries, which are larger than the
# whole app, and pyvirtualcam's GPL 2 cannot be combined with the GPL 3 of the rest.
EXTRAS = "cupy", "cupyx", "pyvirtualcam"

# livecvd uses no network, database or interactive prompt, and little of SciPy.
UNUSED_MODULES = (
    "_hashlib",  # OpenSSL's; hashlib has its own
    "_ssl",
    "_uuid",
    "_curses",
    "curses",
    "pydoc_data",
    "readline",
    "sqlite3",
    "ssl",
    "tkinter",
    "scipy.integrate",
    "scipy.interpolate",
    "scipy.stats",
)

_UNUSED_FILES = (
    "cv2/opencv_videoio_ffmpeg*",  # Windows; PyAV reads the files, and OpenCV only cameras
    "api-ms-win-*.dll",  # Windows 10 uses its own, whatever a program brings
    "ucrtbase.dll",
    "libcrypto-*.dll",  # collected for Qt's TLS
    "libssl-*.dll",
    "PySide6/opengl32sw.dll",
    "PySide6/*translations/*",  # livecvd is in English
    "PySide6/*plugins/egldeviceintegrations/*",
    "PySide6/*plugins/generic/*",
    "PySide6/*plugins/networkinformation/*",
    "PySide6/*plugins/tls/*",
    "PySide6/*plugins/wayland-graphics-integration-*",  # nothing is drawn with OpenGL
    "PySide6/*plugins/xcbglintegrations/*",
    *(
        f"PySide6/*plugins/*/*{name}*"
        for name in ("direct2d", "eglfs", "linuxfb", "minimal", "pdf", "keyboard", "vkkhr", "vnc")
    ),
)

# Every Linux desktop has these. An older copy would break the drivers, themes and sound servers
# that the system loads into the process.
_DESKTOP_LIBRARIES = re.compile(
    r"lib(stdc\+\+|gcc_s|mvec|z|zstd|lzma|brotli\w+|expat|fontconfig|freetype|harfbuzz|dbus-1"
    r"|X11|X11-xcb|xcb|wayland-\w+|g(lib|thread|object|io|module)-2\.0"
    r"|g[dt]k-3|gdk_pixbuf-2\.0|atk-1\.0|cairo(-gobject)?|pango(cairo)?-1\.0)\.so[.\d]*"
)


class Entry(NamedTuple):
    """A line of one of PyInstaller's tables of contents."""

    name: str  # its path in the app, or a module's name
    source: str  # for a link, its target
    kind: str


def trimmed(entries: Iterable[Entry]) -> list[Entry]:
    kept = [entry for entry in entries if not _is_unused(entry.name)]
    if sys.platform == "linux":
        kept = reachable(kept, _needed_by)
    return without_broken_links(kept)


def needed_hooks(scripts: list[Any]) -> list[Any]:
    """PyInstaller's hooks run before every command. One loads Qt, which only a bundle needs."""
    unneeded = ["pyi_rth_multiprocessing", "pyi_rth_pkgutil", "pyi_rth_inspect"]
    if sys.platform != "darwin":
        unneeded.append("pyi_rth_pyside6")
    return [script for script in scripts if script[0] not in unneeded]


def reachable(entries: list[Entry], needed_by: Callable[[str], list[str]]) -> list[Entry]:
    """Without the libraries that are the desktop's, or that no module or plugin leads to."""
    libraries: dict[str, list[Entry]] = {}
    waiting = []
    for entry in entries:
        name = PurePath(entry.name).name
        is_loaded_by_name = "plugins" in PurePath(entry.name).parts or name.startswith("libpython")
        if entry.kind == "BINARY" and name.startswith("lib") and not is_loaded_by_name:
            libraries.setdefault(name, []).append(entry)
        elif entry.kind in ("BINARY", "EXTENSION"):
            waiting.append(entry)
    while waiting:
        for name in needed_by(waiting.pop().source):
            if not _DESKTOP_LIBRARIES.fullmatch(name):
                waiting += libraries.pop(name, [])
    unreached = {entry for copies in libraries.values() for entry in copies}
    return [entry for entry in entries if entry not in unreached]


def without_broken_links(entries: list[Entry]) -> list[Entry]:
    """PyInstaller links to each library from the top. A framework's own links stay."""
    names = {Path(entry.name) for entry in entries}
    return [
        entry
        for entry in entries
        if entry.kind != "SYMLINK" or Path(entry.name).parent.name or Path(entry.source) in names
    ]


def strip(folder: Path) -> None:
    """Python and PyAV have 50 MB of debugging data. strip can ruin the other wheels' libraries."""
    patterns = "libpython*", "*/lib-dynload/*.so", "av/**/*.so"
    files = [path for pattern in patterns for path in folder.glob(pattern)]
    subprocess.run(["strip", "--strip-debug", *files], check=True)


def _is_unused(name: str) -> bool:
    return any(fnmatch(PurePath(name).as_posix(), pattern) for pattern in _UNUSED_FILES)


def _needed_by(binary: str) -> list[str]:
    """Directly, unlike ldd's list."""
    headers = subprocess.check_output(["objdump", "-p", binary], text=True)
    return re.findall(r"^\s+NEEDED\s+(\S+)", headers, re.MULTILINE)
