"""What a run of the overlay was asked for, and what it is to show at a moment."""

from dataclasses import dataclass

from livecvd.engine.filter import Highlight
from livecvd.live.sources.screen.area import Area
from livecvd.options import Options


@dataclass(frozen=True)
class Plan:
    monitor: int | None = None
    region: Area | None = None
    lens: bool = False
    lens_size: tuple[int, int] | None = None  # its width and height, if they were given
    follow: bool = False
    hotkey: str | None = None
    duration: float | None = None


@dataclass(frozen=True)
class State:
    options: Options
    on: bool = False
    held: bool = False
    highlight: Highlight | None = None
    lens: bool = False
    follow: bool = False
    notice: str = ""  # to be kept in sight: why the colors are not the usual ones
