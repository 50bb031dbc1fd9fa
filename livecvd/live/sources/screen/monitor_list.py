"""The monitors of X11 and Windows, through mss."""

from typing import Any

import mss

from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.contract import Monitor, NoCaptureError


def listed_monitors() -> list[Monitor]:
    try:
        with mss.MSS() as capture:  # a new one, since each lists the monitors only once
            found = [_fields(monitor) for monitor in capture.monitors]
    except (mss.ScreenShotError, OSError, AssertionError) as error:  # mss asserts that X is there
        raise no_display(error) from error
    return [
        Monitor(number, Area(*(each[key] for key in Area._fields)), bool(each.get("is_primary")))
        for number, each in enumerate(found)
    ]


def no_display(cause: Exception) -> NoCaptureError:
    return NoCaptureError(
        f"there is no display to capture ({cause}); run this on a desktop or set DISPLAY"
    )


def _fields(monitor: object) -> dict[str, Any]:
    """A monitor is a dict in mss 10, and has attributes from mss 11 on."""
    if isinstance(monitor, dict):
        return monitor
    return {name: getattr(monitor, name) for name in (*Area._fields, "is_primary")}
