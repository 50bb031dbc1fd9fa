"""What works on this machine, and how to mend what does not."""

import sys
from collections.abc import Callable, Iterator
from contextlib import closing
from typing import NamedTuple

from livecvd.errors import UserError

_NO_RECORDING_PERMISSION = (
    "no permission yet to capture the screen; run 'livecvd screen' and accept the prompt, or allow"
    " your terminal under System Settings > Privacy & Security > Screen Recording"
)


class Finding(NamedTuple):
    usable: bool
    text: str


def examine() -> Iterator[tuple[str, list[Finding]]]:
    """Each part's heading and findings. One part's failure does not hide the others."""
    parts: dict[str, Callable[[], list[Finding]]] = {
        "Back ends": _backends,
        "Cameras": _cameras,
        "Monitors": _monitors,
        "Overlay": _overlay,
        "Virtual camera": _virtual_camera,
        "Sound": _sound,
        "Settings": _settings,
        "Window": _window,  # last, since a broken Qt can end the process
    }
    for heading, check in parts.items():
        yield heading, _attempt(check)


def _attempt(check: Callable[[], list[Finding]]) -> list[Finding]:
    try:
        return check()
    except UserError as error:
        return [Finding(False, str(error))]
    except (ImportError, OSError) as error:
        return [Finding(False, f"a library did not load ({error}); reinstall livecvd")]


def _backends() -> list[Finding]:
    from livecvd.backends import describe

    return [Finding(usable, f"{name}: {detail}") for name, usable, detail in describe()]


def _cameras() -> list[Finding]:
    from livecvd.live.sources.camera.devices import cameras, find_camera, obstacle

    findings = []
    for device in cameras():
        problem = obstacle(device)
        note = ", virtual, so never the default" if device.virtual else ""
        where = "through DirectShow" if device.directshow_only else f"at {device.path}"
        findings.append(Finding(not problem, problem or f"{device} {where}{note}"))
    try:
        find_camera(None)
    except UserError as error:
        findings.append(Finding(False, str(error)))
    return findings


def _monitors() -> list[Finding]:
    from livecvd.live.sources.screen.capture import monitors
    from livecvd.live.sources.screen.systems import on_wayland

    if on_wayland():
        return [*_attempt(_portal), *_attempt(_pipewire)]
    findings = [
        Finding(True, f"monitor {m.number}: {m.area}{', primary' if m.primary else ''}")
        for m in monitors()
    ]
    if sys.platform == "darwin":
        import Quartz

        if not Quartz.CGPreflightScreenCaptureAccess():  # unlike the request, this shows no prompt
            findings.append(Finding(False, _NO_RECORDING_PERMISSION))
    return findings


def _portal() -> list[Finding]:
    from livecvd.live.sources.screen.wayland.portal import Portal

    with closing(Portal()) as portal:
        memory = "remembers the choice" if portal.remembers else "asks every time"
        return [Finding(True, f"Wayland: the portal shares {portal.kinds.words}, and {memory}")]


def _pipewire() -> list[Finding]:
    from livecvd.live.sources.screen.wayland.pipewire import library

    return [Finding(True, f"PipeWire {library().pw_get_library_version().decode()}")]


def _overlay() -> list[Finding]:
    from livecvd import settings
    from livecvd.cli.desktops import this_desktop

    this_desktop().check()
    keys = settings.hotkeys()["toggle"]
    switch = "'livecvd toggle'" if keys == settings.NO_HOTKEY else keys
    return [Finding(True, f"'livecvd overlay' can run here, and {switch} switches it")]


def _virtual_camera() -> list[Finding]:
    from livecvd.live.sinks.vcam import ready_device

    return [Finding(True, f"{ready_device()} is ready for --to vcam")]


def _sound() -> list[Finding]:
    import numpy as np

    from livecvd.live.sound.speaker import speaker
    from livecvd.live.sound.track import CHANNELS

    try:
        with speaker(lambda count: np.zeros((count, CHANNELS), np.float32)):
            return [Finding(True, "the default output is ready for 'livecvd play'")]
    except UserError as error:
        return [
            Finding(False, f"{error}, so videos play silently; see the system's sound settings")
        ]


def _settings() -> list[Finding]:
    from livecvd import settings

    options, _ = settings.resolve({})
    path = settings.path()
    where = f"from {path}" if path.exists() else f"nothing is saved in {path} yet"
    return [Finding(True, f"{options.deficiency}, method {options.method}; {where}")]


def _window() -> list[Finding]:
    from livecvd.window.toolkit.qt import start_qt

    platform = start_qt().platformName()
    from PySide6.QtCore import qVersion

    return [Finding(True, f"Qt {qVersion()} on {platform}")]
