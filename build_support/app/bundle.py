"""The macOS bundle. Its executable is native, so it can hold a grant for the camera or screen."""

import platform
import shutil
import subprocess
from pathlib import Path, PurePath
from typing import Any

from build_support.app import package
from build_support.app.trimming import Entry


def make(bundle: Path, collection: Any, files: list[Entry], picture: Path) -> None:
    from PyInstaller.building.osx import BUNDLE

    BUNDLE(  # type: ignore[no-untyped-call]
        collection, name=bundle.name, icon=str(picture), **settings()
    )
    restored = restore_wheels(bundle / "Contents/Frameworks", files)
    # Ad hoc, which names no one. Apple's processors run no code without a signature.
    sign = "codesign", "--force", "--sign", "-"
    subprocess.run([*sign, *restored], check=True)
    subprocess.run([*sign, "--deep", bundle], check=True)


def settings() -> dict[str, Any]:
    from livecvd.window.launcher.macos import APP_IDENTIFIER, COMMON_KEYS

    keys = {
        # pip chose wheels that may need the system that it ran on.
        "LSMinimumSystemVersion": platform.mac_ver()[0].partition(".")[0] + ".0",
        "LSApplicationCategoryType": "public.app-category.utilities",
        "CFBundleVersion": package.version(),
    }
    return {
        "bundle_identifier": APP_IDENTIFIER,
        "version": package.version(),
        "info_plist": COMMON_KEYS | keys,
    }


def restore_wheels(folder: Path, files: list[Entry]) -> list[Path]:
    """Puts back, as it came, the code of each wheel that brings its own libraries.

    PyInstaller relinks code to find a library by its bare name. But OpenCV, PyAV and Pillow each
    bring other builds under the same names, FFmpeg's among them, and would be given each other's.
    """
    code = {PurePath(e.name): e.source for e in files if e.kind in ("BINARY", "EXTENSION")}
    wheels = {name.parts[0] for name in code if ".dylibs" in name.parts}
    return [
        Path(shutil.copyfile(source, folder / name))
        for name, source in code.items()
        if name.parts[0] in wheels
    ]
