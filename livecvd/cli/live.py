"""`livecvd camera`, `livecvd screen` and `livecvd play`."""

import re
import sys
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import click

from livecvd.cli.parameters import Argument, Option
from livecvd.cli.shared import Overwrite, announce, with_options
from livecvd.errors import OptionError, UnavailableError, tell
from livecvd.options import Options

if TYPE_CHECKING:
    from livecvd.live.run import Outputs
    from livecvd.live.sources.contract import Opener
    from livecvd.live.sources.screen.area import Area

To = Annotated[
    list[str] | None,
    Option(
        "--to",
        metavar="preview|vcam|FILE",
        help="Window, virtual camera or recording; repeat for several. [default: preview]",
    ),
]
Duration = Annotated[
    float | None, Option("--duration", metavar="SECONDS", help="Stop after this long.")
]
MonitorNumber = Annotated[
    int | None,
    Option(metavar="N", help="From 1, or 0 for all together. [default: the primary]"),
]
Region = Annotated[
    str | None,
    Option(metavar="X,Y,W,H", help="Only this part of the desktop, or of --monitor."),
]


def checked_region(monitor: int | None, region: str | None) -> "Area | None":
    """The area that `--region` gives. Raises OptionError if either flag's value is wrong."""
    from livecvd.live.sources.screen.area import Area

    if monitor is not None and monitor < 0:
        raise OptionError(f"monitor must be a number from 1, or 0 for all, not {monitor}")
    return None if region is None else Area.parse(region)


@with_options()
def camera(
    options: Options,
    device: Annotated[
        str | None,
        Argument(metavar="DEVICE", help="A number, path or name, as 'livecvd doctor' lists them."),
    ] = None,
    size: Annotated[str, Option(metavar="WxH", help="The size to ask for.")] = "1280x720",
    fps: Annotated[float, Option(metavar="N", help="The frame rate to ask for.")] = 30,
    to: To = None,
    duration: Duration = None,
    overwrite: Overwrite = False,
) -> None:
    """Recolor a webcam, live."""
    from livecvd.live.run import Outputs
    from livecvd.live.sources.camera.capture import Camera
    from livecvd.live.sources.camera.devices import NoCameraError

    given = re.fullmatch(r"([1-9]\d{0,4})[x×]([1-9]\d{0,4})", size.strip().lower())
    if not given:
        raise OptionError(f"size must be a width and a height such as 1280x720, not {size!r}")
    if not 1 <= fps <= 1000:
        raise OptionError(f"fps must be from 1 to 1000, not {fps:g}")
    opener = partial(Camera, device, (int(given[2]), int(given[1])), fps)
    outputs = Outputs.parse(to or (), overwrite, duration)
    try:
        _run(opener, options, outputs)
    except NoCameraError as error:
        if outputs.vcam or outputs.files or duration or not _window_can_open():
            raise
        from livecvd.window import start

        tell(str(error))
        start.main(options, notice="No camera was found.")


@with_options()
def screen(
    options: Options,
    monitor: MonitorNumber = None,
    region: Region = None,
    window: Annotated[
        str | None,
        Option(metavar="[TITLE]", help="One window, at full size. A part of its title is enough."),
    ] = None,
    choose: Annotated[
        bool, Option("--choose", help="On Wayland, ask again what to share.")
    ] = False,
    to: To = None,
    duration: Duration = None,
    overwrite: Overwrite = False,
) -> None:
    """Recolor a monitor, a part of one or a window, live.

    On Wayland the desktop asks what to share, and the answer is remembered.
    """
    from livecvd.live.run import Outputs
    from livecvd.live.sources.screen import choice

    if window is not None and (monitor is not None or region is not None):
        raise OptionError("--window cannot go with --monitor or --region; leave one out")
    area = checked_region(monitor, region)
    outputs = Outputs.parse(to or (), overwrite, duration)
    sharing = {"choose": choose, "previewed": outputs.preview}
    opener: Opener
    if window is None:
        opener = partial(choice.open_screen, monitor, area, **sharing)
    else:
        opener = partial(choice.open_window, window, ask=_ask_which, **sharing)
    _run(opener, options, outputs)


@with_options()
def play(
    options: Options,
    file: Annotated[str, Argument(metavar="FILE", help="A video or a picture.")],
    to: To = None,
    duration: Duration = None,
    overwrite: Overwrite = False,
) -> None:
    """Play a video or show a picture, recolored.

    The window has sound; F1 lists its keys. Recordings and the virtual camera get no sound: to
    keep it, and every frame, use 'livecvd convert'.
    """
    from livecvd.files.input_names import one_input
    from livecvd.live.run import Outputs
    from livecvd.live.sources.playback import open_file

    outputs = Outputs.parse(to or (), overwrite, duration)
    path = one_input(file)
    opener = partial(open_file, path, hold_end=outputs.preview and not outputs.files)
    _run(opener, options, outputs, path)


def _run(opener: "Opener", options: Options, outputs: "Outputs", *inputs: Path) -> None:
    from livecvd.live.run import prepared_loop, run_without_window

    source = opener()
    with ExitStack() as stack:
        try:
            if outputs.preview:
                _start_window_system()
            loop = stack.enter_context(prepared_loop(source, options, outputs, inputs))
        except BaseException:
            source.close()  # once the loop runs, it does this
            raise
        announce(options)
        lines = f"{source.name}: {source.mode}", *(sink.activity for sink in loop.sinks)
        print(*lines, sep="\n", flush=True)
        if outputs.preview:
            from livecvd.window.main_window import run_in_window

            run_in_window(loop, opener)
        else:
            print("Press Ctrl-C to stop.", flush=True)
            run_without_window(loop)


def _start_window_system() -> None:
    from livecvd.window.toolkit.qt import start_qt

    try:
        start_qt()
    except UnavailableError as error:
        raise UnavailableError(f"{error} (--to vcam and --to FILE need no window)") from error


def _window_can_open() -> bool:
    try:
        _start_window_system()
    except UnavailableError:
        return False
    return True


def _ask_which(titles: list[str]) -> int | None:
    """The index of the window that the user picks, or None if nobody is there to ask."""
    if not _at_a_terminal():
        return None
    for number, title in enumerate(titles, 1):
        print(f"{number:3}  {title}")
    while not 1 <= (picked := click.prompt("Which window", type=int)) <= len(titles):
        print(f"Type a number from 1 to {len(titles)}.")
    return picked - 1


def _at_a_terminal() -> bool:
    return all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout))
