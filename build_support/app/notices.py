"""The app's folder of licenses: its terms, a list of its parts, and every part's license text."""

import re
import shutil
import tomllib
from collections.abc import Iterable, Mapping
from importlib.metadata import Distribution
from pathlib import Path, PurePath
from typing import Any

from build_support.app import BuildError

_HERE = Path(__file__).parent
_LIBRARIES = _HERE / "libraries.toml"
_LICENSE_FILE = re.compile(r"(licen[cs]e|copying|notice).*(?<!\.py)(?<!\.pyc)", re.IGNORECASE)
# The folders of Qt, and of the wheels whose own license files cover the libraries that they bring.
_COVERED = re.compile(r"(numpy|scipy|pillow|PIL)(\.libs)?|PySide6")


def write(folder: Path, packages: Mapping[str, Distribution], binaries: Iterable[str]) -> None:
    """`binaries` are the paths in the app of its libraries."""
    paths = [PurePath(binary) for binary in binaries]
    table = tomllib.loads(_LIBRARIES.read_text("utf-8"))
    unlicensed = [path.name for path in paths if not _COVERED.fullmatch(path.parts[0])]
    lines = [(_HERE / "terms.txt").read_text("utf-8"), *_heading("Python packages, in packages/")]
    for name, package in packages.items():
        files = _our_license_files() if name == "livecvd" else _license_files(package)
        for place, file in files.items():
            (copy := folder / "packages" / name / place).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(file, copy)
        if not files:
            unlicensed.append(name)
        lines.append(f"{name} {package.version}")
    if unknown := [n for n in unlicensed if not any(_is(n, row) for row in table.values())]:
        raise BuildError(f"no license is known for {', '.join(unknown)}; add it to {_LIBRARIES}")

    lines += ["", "But for livecvd, they are published at https://pypi.org/project/NAME/.", ""]
    lines += _heading("Libraries, in texts/")
    lines += ["NumPy, SciPy, Pillow and OpenCV list further ones in their own license files.", ""]
    names, texts = [*(path.name for path in paths), *packages], {"GPL-3"}
    for title, row in table.items():
        if any(_is(name, row) for name in names):
            texts.update(row["texts"])
            lines += [*_described(title, row), ""]
    (folder / "texts").mkdir(parents=True)
    for text in texts:
        shutil.copy(_HERE / "licenses" / f"{text}.txt", folder / "texts")
    (folder / "README.txt").write_text("\n".join(lines), "utf-8")


def _is(name: str, library: dict[str, Any]) -> bool:
    return bool(re.match(f"(lib)?({library['files']})", name.lower()))


def _described(title: str, library: dict[str, Any]) -> list[str]:
    facts = {
        "License": library["license"],
        "Texts": ", ".join(f"{text}.txt" for text in library["texts"]),
        "Source": library.get("source"),
    }
    return [title, *(f"  {label}: {fact}" for label, fact in facts.items() if fact)]


def _heading(text: str) -> list[str]:
    return [text, "=" * len(text), ""]


def _license_files(package: Distribution) -> dict[str, Path]:
    """By the names that they get. They are in its record, or in a folder `licenses` there."""
    return {
        name.removeprefix("licenses/"): Path(file.locate())
        for file in package.files or []
        if file.parts[0].endswith(".dist-info")
        and _LICENSE_FILE.fullmatch(name := "/".join(file.parts[1:]))
    }


def _our_license_files() -> dict[str, Path]:
    """From the checkout, since not every way to install livecvd in place records them."""
    checkout = _HERE.parents[1]
    project = tomllib.loads((checkout / "pyproject.toml").read_text("utf-8"))["project"]
    return {PurePath(name).name: checkout / name for name in project["license-files"]}
