"""macOS: an application bundle in the user's Applications, which Launchpad and Spotlight find.

It holds a script, to which macOS gives no grant for the camera or the screen. The app's bundle has
a native executable, and needs no launcher. At log-in, launchd starts the overlay as an agent.
"""

import platform
import plistlib
import shlex
import sys
from pathlib import Path

from livecvd.errors import UserError
from livecvd.window.launcher import ARGUMENTS, LOGIN_ARGUMENTS
from livecvd.window.toolkit.icon import icon

APP_IDENTIFIER = "org.livecvd.app"
_AGENT = "org.livecvd.overlay"
# Of Info.plist, in this bundle and in the app's.
COMMON_KEYS = {
    "NSHighResolutionCapable": True,
    # Or macOS may shrink the whole desktop once the overlay reaches behind a camera's notch.
    "NSPrefersDisplaySafeAreaCompatibilityMode": False,
    # Without this, macOS ends a program that opens the camera.
    "NSCameraUsageDescription": "livecvd recolors what the camera sees.",
}


def paths(at_login: bool) -> tuple[Path]:
    if at_login:
        return (Path.home() / f"Library/LaunchAgents/{_AGENT}.plist",)
    bundle = Path.home() / "Applications/livecvd.app"
    # The app may have been put in this very place, and must be neither overwritten nor removed.
    if getattr(sys, "frozen", False) or (bundle / "Contents/Frameworks").exists():
        raise UserError(
            "the app livecvd.app is its own launcher; drag it to Applications, or to the Trash"
        )
    return (bundle,)


def write(at_login: bool) -> None:
    (_write_agent if at_login else _write_bundle)(*paths(at_login))


def _write_agent(path: Path) -> None:
    agent = {
        "Label": _AGENT,
        "ProgramArguments": [sys.executable, *LOGIN_ARGUMENTS],
        "RunAtLoad": True,
        "LimitLoadToSessionType": "Aqua",
        "ProcessType": "Interactive",  # others are given less processor time
    }
    path.write_bytes(plistlib.dumps(agent))


def _write_bundle(bundle: Path) -> None:
    contents = bundle / "Contents"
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
    }
    (contents / "Info.plist").write_bytes(plistlib.dumps(description | COMMON_KEYS))
