"""Finding what has changed between two captures, where the system does not say."""

import numpy as np

from livecvd.frames.areas import Outline
from livecvd.frames.formats import Bytes, PackedFrame
from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.contract import Change
from livecvd.live.sources.screen.in_step import InStep, Pixels

_BAND = 32  # rows compared at once


class Comparer:
    def __init__(self) -> None:
        self._area: Area | None = None
        self._last: Change | None = None
        self._in_step = InStep()

    def change(
        self, bgra: Bytes, area: Area | None = None, windows: tuple[Outline, ...] = ()
    ) -> Change | None:
        """The frame is a copy, so a capture's memory can be used again.

        `windows` must have been listed after the capture was taken.
        """
        last, new, (height, width) = self._last, _words(bgra), bgra.shape[:2]
        if last is None or (self._area, last.frame.shape) != (area, new.shape):
            frame, part = PackedFrame(bgra.copy(), "bgra"), Area(0, 0, width, height)
            windows = self._in_step(windows, None, new)
        else:
            old = _words(last.frame.pixels)
            part, windows = _changed_rows(old, new), self._in_step(windows, old, new)
            if not part.height and windows == last.windows:
                return None
            frame = PackedFrame(bgra.copy(), "bgra") if part.height else last.frame
        self._area, self._last = area, Change(frame, part, windows)
        return self._last


def _words(bgra: Bytes) -> Pixels:
    return bgra.view(np.uint32)[..., 0]


def _changed_rows(old: Pixels, new: Pixels) -> Area:
    def differs(row: int) -> bool:
        return not np.array_equal(old[row : row + _BAND], new[row : row + _BAND])

    height, width = new.shape
    bands = range(0, height, _BAND)
    if (top := next(filter(differs, bands), None)) is None:
        return Area(0, 0, 0, 0)
    bottom = min(next(filter(differs, reversed(bands)), top) + _BAND, height)
    return Area(0, top, width, bottom - top)
