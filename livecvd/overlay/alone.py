"""`livecvd name` and `livecvd grab` as programs of their own, on X11, Windows and macOS."""

from collections.abc import Callable
from contextlib import closing, suppress

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QCursor

from livecvd.errors import UnavailableError
from livecvd.frames.formats import PackedFrame
from livecvd.overlay.originals import spot_at
from livecvd.overlay.tag import NameTag
from livecvd.system import channel
from livecvd.window.toolkit.qt import wait_for_signal

_HOW_TO_GRAB = "Drag over the chart to open."


def name(said: Callable[[str], None]) -> None:
    """Needs `start_unscaled_qt`. While its tag is up it answers for the next `name` too."""
    tag = NameTag()

    def answer() -> str:
        pointer = QCursor.pos()
        tag.name(reading := spot_at(pointer.x(), pointer.y()).reading(), pointer)
        return str(reading)

    said(answer())
    with suppress(KeyboardInterrupt), closing(channel.Listener("name", answer)):
        wait_for_signal(tag.gone)


class _Picking(QObject):
    ended = Signal(object)


def drag_out() -> PackedFrame | None:
    """Needs `start_qt`. Gives None if the user cancels."""
    from livecvd.overlay.picking import pick_part

    if (lock := channel.claim("picking")) is None:  # the second would capture the first
        raise UnavailableError("a grab is already waiting; drag over a chart, or press Esc")
    picking, picked = _Picking(), list[PackedFrame | None]()
    picking.ended.connect(picked.append)
    try:
        pick_part(_HOW_TO_GRAB, picking.ended.emit)
        wait_for_signal(picking.ended)
    finally:
        lock.unlock()
    return picked[0]
