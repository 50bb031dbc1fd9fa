"""Where a chosen monitor or region is, as monitors come, go and change their resolution."""

import time

from livecvd.errors import UnavailableError, either
from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.contract import Monitor, System

_LISTING_INTERVAL = 0.5


class Place:
    """Monitor 0 is all of them. A region counts from its monitor's corner, else the desktop's."""

    def __init__(self, system: System, monitor: int | None, region: Area | None) -> None:
        self._system, self._choice = system, (monitor, region)
        self._due = 0.0
        self.follow()

    def follow(self) -> Area:
        """Where it is now; raises UnavailableError while it is not on the desktop."""
        if (now := time.monotonic()) >= self._due:
            self.name, self.area = chosen(self._system.monitors(), *self._choice)
            self._due = now + _LISTING_INTERVAL
        return self.area


def chosen(found: list[Monitor], number: int | None, region: Area | None) -> tuple[str, Area]:
    if number is None:
        primary = next((monitor.number for monitor in found if monitor.primary), len(found[:2]) - 1)
        within = found[0 if region else primary]
    elif 0 <= number < len(found):
        within = found[number]
    else:
        choices = either([*(str(monitor.number) for monitor in found[1:]), "0 for all"])
        raise UnavailableError(f"there is no monitor {number}; use {choices}")
    if region is None:
        return within.title, within.area
    area = region.moved(within.area.left, within.area.top) if number else region
    if not within.area.holds(area):
        raise UnavailableError(
            f"the region reaches outside {within.title.lower()}, which is {within.area};"
            " choose a smaller --region"
        )
    return "Screen region", area
