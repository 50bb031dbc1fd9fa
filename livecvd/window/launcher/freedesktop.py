"""Linux: a desktop entry, by freedesktop.org's Desktop Entry and Autostart specifications."""

import os
import re
import sys
from pathlib import Path

from livecvd.window.launcher import ARGUMENTS, DESCRIPTION, LOGIN_ARGUMENTS
from livecvd.window.toolkit.icon import icon


def paths(at_login: bool) -> tuple[Path, ...]:
    if at_login:
        return (_folder("XDG_CONFIG_HOME", ".config") / "autostart/livecvd-overlay.desktop",)
    data = _folder("XDG_DATA_HOME", ".local/share")
    return data / "applications/livecvd.desktop", data / "icons/hicolor/256x256/apps/livecvd.png"


def write(at_login: bool) -> None:
    entry, *pictures = paths(at_login)
    arguments = LOGIN_ARGUMENTS if at_login else (*ARGUMENTS, "%f")
    keys = {
        "Type": "Application",
        "Name": "livecvd overlay" if at_login else "livecvd",
        "GenericName": "Color-blindness filter",
        "Comment": DESCRIPTION,
        "Exec": " ".join([_argument(sys.executable), *arguments]),
        "TryExec": sys.executable,  # hides the entry once that Python is gone
        "Terminal": "false",
        "Categories": "Utility;Accessibility;",
        "Keywords": "color;colour;blind;colorblind;daltonize;deutan;protan;tritan;",
        "StartupWMClass": "livecvd",
    }
    for picture in pictures:
        icon(256).save(picture)
        keys["Icon"] = str(picture)  # a name would be missed while an icon cache is stale
    lines = "[Desktop Entry]", *(f"{key}={_escaped(value)}" for key, value in keys.items())
    entry.write_text("\n".join(lines) + "\n", "utf-8", "surrogateescape")


def _folder(variable: str, at_home: str) -> Path:
    return Path(os.environ.get(variable) or Path.home() / at_home).absolute()


def _argument(word: str) -> str:
    return '"' + re.sub(r'["`$\\]', r"\\\g<0>", word).replace("%", "%%") + '"'


def _escaped(value: str) -> str:
    return value.replace("\\", "\\\\").replace("\n", "\\n")
