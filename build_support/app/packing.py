"""Turns the app's folder into the one file to download."""

import platform
import shutil
import subprocess
import tempfile
from pathlib import Path

from build_support.app import BuildError, package


def pack(app: Path, folder: Path, *, quick: bool) -> Path:
    """Gives the file. NSIS runs on Linux too, so a Windows app can be packed there."""
    folder.mkdir(parents=True, exist_ok=True)
    processor = platform.machine().lower().replace("amd64", "x86_64")
    if (app / "livecvd.exe").exists():
        ending, write = f"windows-{processor}-setup.exe", _installer
    elif (app / "Contents").exists():
        ending, write = f"macos-{processor}.dmg", _disk_image
    elif (app / "livecvd").is_file():
        ending, write = f"linux-{processor}.tar.xz", _archive
    else:
        raise BuildError(f"{app} holds no app; build one with --no-pack")
    result = folder / f"livecvd-{package.version()}-{ending}"
    with tempfile.TemporaryDirectory(dir=folder) as scratch:  # a failure leaves no half of a file
        write(app, unfinished := Path(scratch, result.name), quick)
        unfinished.replace(result)
    return result


def _archive(app: Path, result: Path, quick: bool) -> None:
    # The filter makes the addresses in x86 code repeat, and leaves other code much as it is.
    # Hash chains take half the time of the preset's own search, for 4% more bytes.
    effort = "preset=0" if quick else "preset=6,mf=hc4,nice=16,depth=4"
    xz = f"{_tool('xz', 'xz-utils')} -T0 --x86 --lzma2={effort}"
    anonymous = "--owner=0", "--group=0", "--numeric-owner", "--sort=name"
    _run("tar", "-I", xz, *anonymous, "-cf", result, "-C", app.parent, app.name)


def _installer(app: Path, result: Path, quick: bool) -> None:
    values = {
        "APP": app,
        "ICON": app.parent / "livecvd.ico",
        "OUTPUT": result,
        "VERSION": package.version(),
        "COMPRESSOR": "zlib" if quick else "/SOLID lzma",
    }
    definitions = (f"-D{name}={value}" for name, value in values.items())
    script = Path(__file__).with_name("installer.nsi")
    _run(_tool("makensis", "NSIS"), "-V2", "-WX", *definitions, script)


def _disk_image(app: Path, result: Path, quick: bool) -> None:
    shown = result.with_name("shown")
    _run("ditto", app, shown / app.name)  # it keeps the signature whole
    (shown / "Applications").symlink_to("/Applications")
    shutil.copytree(app / "Contents/Resources/licenses", shown / "Licenses")
    form = "-fs", "HFS+", "-format", "UDZO" if quick else "ULMO"  # zlib or LZMA
    _run("hdiutil", "create", "-volname", "livecvd", "-srcfolder", shown, *form, result)


def _tool(name: str, product: str) -> str:
    # NSIS's installer leaves PATH alone.
    found = shutil.which(name) or shutil.which(name, path=r"C:\Program Files (x86)\NSIS")
    if not found:
        raise BuildError(f"{name} is missing; install {product}")
    return found


def _run(*command: str | Path) -> None:
    if status := subprocess.run(command).returncode:
        raise BuildError(f"{command[0]} ended with status {status}; see its message above")
