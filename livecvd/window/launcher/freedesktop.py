"""Linux: a desktop entry, as freedesktop.org's Desktop Entry Specification describes it."""

import os
import re
import sys
from pathlib import Path

from livecvd.window.launcher import ARGUMENTS, DESCRIPTION
from livecvd.window.toolkit.icon import icon


def paths() -> tuple[Path, Path]:
    data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share").absolute()
    return data / "applications/livecvd.desktop", data / "icons/hicolor/256x256/apps/livecvd.png"


def write() -> None:
    entry, picture = paths()
    icon(256).save(picture)
    keys = {
        "Type": "Application",
        "Name": "livecvd",
        "GenericName": "Color-blindness filter",
        "Comment": DESCRIPTION,
        "Exec": " ".join([_argument(sys.executable), *ARGUMENTS, "%f"]),
        "TryExec": sys.executable,  # hides the entry once that Python is gone
        "Icon": str(picture),  # a name would be missed while an icon cache is stale
        "Terminal": "false",
        "Categories": "Utility;Accessibility;",
        "Keywords": "color;colour;blind;colorblind;daltonize;deutan;protan;tritan;",
        "StartupWMClass": "livecvd",
    }
    lines = "[Desktop Entry]", *(f"{key}={_escaped(value)}" for key, value in keys.items())
    entry.write_text("\n".join(lines) + "\n", "utf-8", "surrogateescape")


def _argument(word: str) -> str:
    return '"' + re.sub(r'["`$\\]', r"\\\g<0>", word).replace("%", "%%") + '"'


def _escaped(value: str) -> str:
    return value.replace("\\", "\\\\").replace("\n", "\\n")
