"""The window on a picture that was grabbed from the desktop. It is never written to a file."""

from functools import partial

from livecvd.frames.formats import PackedFrame
from livecvd.live.run import Outputs, prepared_loop
from livecvd.live.sources.playback import Still
from livecvd.options import Options
from livecvd.window.main_window import run_in_window


def open_frozen(frame: PackedFrame, options: Options) -> None:
    """Needs `start_qt`."""
    opener = partial(Still, frame, "Grabbed picture", hold_end=True)
    with prepared_loop(opener(), options, Outputs.parse(["preview"], False, None)) as loop:
        run_in_window(loop, opener)
