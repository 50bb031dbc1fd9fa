"""`livecvd overlay`."""

import re
from typing import Annotated

from livecvd.cli.desktops import this_desktop
from livecvd.cli.live import Duration, MonitorNumber, Region, checked_region
from livecvd.cli.parameters import Option
from livecvd.cli.shared import announce, with_options
from livecvd.errors import OptionError, tell
from livecvd.options import Options
from livecvd.overlay import LEAST_LENS_SIDE, LENS_SIZE

_LENS_SIZE = "{}x{}".format(*LENS_SIZE)


@with_options()
def overlay(
    options: Options,
    monitor: MonitorNumber = None,
    region: Region = None,
    lens: Annotated[
        str | None,
        Option(
            metavar="[WxH]",
            help=f"A frame to move about, which names colors; {_LENS_SIZE} if bare.",
        ),
    ] = None,
    follow: Annotated[bool, Option("--follow", help="A lens that follows the pointer.")] = False,
    hotkey: Annotated[
        str | None,
        Option(
            metavar="KEYS",
            help="Switches it off and on. [default: as saved, else Ctrl+Alt+Shift+C]",
        ),
    ] = None,
    duration: Duration = None,
) -> None:
    """Recolor the desktop in place, and go on working through it."""
    from livecvd import settings
    from livecvd.live.run import Outputs
    from livecvd.overlay.plan import Plan

    size, is_lens = _lens_size(lens) if lens else None, follow or lens is not None
    if is_lens and (monitor is not None or region is not None):
        raise OptionError("a lens cannot go with --monitor or --region; leave one out")
    area = checked_region(monitor, region)
    keys = None if hotkey is None else settings.checked_hotkey(hotkey)
    duration = Outputs.parse((), False, duration).duration
    (desktop := this_desktop()).check()

    def started(summary: str) -> None:
        announce(options)
        print(summary, flush=True)

    plan = Plan(monitor, area, is_lens, size, follow, keys, duration)
    desktop.run_overlay(plan, options, started, tell)


def _lens_size(text: str) -> tuple[int, int]:
    given = re.fullmatch(r"(\d{1,5})[x×](\d{1,5})", text.strip().lower())
    if not given or min(map(int, given.groups())) < LEAST_LENS_SIDE:
        raise OptionError(
            f"lens must be a width and a height from {LEAST_LENS_SIDE} up, such as {_LENS_SIZE},"
            f" not {text!r}"
        )
    return int(given[1]), int(given[2])
