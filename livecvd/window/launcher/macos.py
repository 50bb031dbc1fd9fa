"""macOS: an application bundle in the user's Applications, which Launchpad and Spotlight find."""

import platform
import plistlib
import shlex
import sys
from pathlib import Path

from livecvd.window.launcher import ARGUMENTS
from livecvd.window.toolkit.icon import icon


def paths() -> tuple[Path]:
    return (Path.home() / "Applications/livecvd.app",)


def write() -> None:
    contents = paths()[0] / "Contents"
    script, picture = contents / "MacOS/livecvd", contents / "Resources/livecvd.icns"
    for path in (script, picture):
        path.parent.mkdir(parents=True, exist_ok=True)
    script.write_text(f"#!/bin/sh\nexec {shlex.join([sys.executable, *ARGUMENTS])}\n", "utf-8")
    script.chmod(0o755)
    icon(1024).save(picture)
    description = {
        "CFBundleName": "livecvd",
        "CFBundleIdentifier": "org.livecvd.launcher",
        "CFBundlePackageType": "APPL",
        "CFBundleExecutable": script.name,
        "CFBundleIconFile": picture.name,
        # A script names no processor, and would be started under Rosetta.
        "LSArchitecturePriority": [platform.machine()],
        "NSHighResolutionCapable": True,
        # Without this, macOS ends a program that opens the camera.
        "NSCameraUsageDescription": "livecvd recolors what the camera sees.",
    }
    (contents / "Info.plist").write_bytes(plistlib.dumps(description))
