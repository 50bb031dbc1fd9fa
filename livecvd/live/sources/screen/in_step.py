"""Keeping outlines in step with the pixels.

A system tells where a dragged window is now, while its picture is a frame or two behind. The
difference would show as a band in the wrong colors. So a window that has just moved is looked for
in the picture, by the pixels that its rim had in the last one.
"""

import time
from collections.abc import Hashable

import numpy as np
from numpy.typing import NDArray

from livecvd.frames.areas import Box, Outline

Pixels = NDArray[np.uint32]

_LONGEST_LAG = 0.25  # seconds
_POINTS_A_SIDE = 12
_MARGIN = 16  # pixels searched beyond the straight way, since a drag may turn
_MOST_UNLIKE = 0.25  # of the points: the window's content may be changing too


class InStep:
    def __init__(self) -> None:
        self._reported: dict[Hashable, tuple[Box, float]] = {}  # and since when
        self._shown: dict[Hashable, Box] = {}

    def __call__(
        self, reported: tuple[Outline, ...], old: Pixels | None, new: Pixels
    ) -> tuple[Outline, ...]:
        """`old` is the last picture, if it was of the same place."""
        now, before, shown = time.monotonic(), self._reported, self._shown
        self._reported, self._shown, result = {}, {}, []
        for outline in reported:
            box, key = outline.box, outline.key
            if key not in self._reported:  # the window itself, and not one of its popups
                last, since = before.get(key, (box, -np.inf))
                self._reported[key] = box, (since := since if last == box else now)
                if old is not None and now < since + _LONGEST_LAG:
                    box = _found(shown[key], box, old, new)
                self._shown[key] = box
            result.append(outline._replace(box=box))
        return tuple(result)


def _found(was: Box, reported: Box, old: Pixels, new: Pixels) -> Box:
    """Where the new picture shows the window: as near to the reported place as fits."""
    across, down = reported.left - was.left, reported.top - was.top
    frame = Box(0, 0, *new.shape[::-1])
    points = [(x, y) for x, y in _rim(was) if (Box(x, y, x + 1, y + 1) & frame).size]
    if was.moved(across, down) != reported or not points:
        return reported
    shifts = Box(
        *(min(each, 0) - _MARGIN for each in (across, down)),
        *(max(each, 0) + _MARGIN + 1 for each in (across, down)),
    )
    unlike = np.zeros((shifts.height, shifts.width), np.uint8)
    for x, y in points:
        tried = shifts.moved(x, y)
        if (seen := tried & frame).size:
            unlike[seen.moved(-tried.left, -tried.top).slices] += new[seen.slices] != old[y, x]
    if (least := unlike.min()) > _MOST_UNLIKE * len(points):
        return reported
    best = np.argwhere(unlike == least) + np.array((shifts.top, shifts.left))
    down, across = best[np.abs(best - (down, across)).sum(axis=1).argmin()].tolist()
    return was.moved(across, down)


def _rim(box: Box) -> list[tuple[int, int]]:
    """One pixel in, since the outermost may be translucent, and clear of rounded corners."""
    shares = [step / (_POINTS_A_SIDE + 1) for step in range(1, _POINTS_A_SIDE + 1)]
    rows, columns = (box.top + 1, box.bottom - 2), (box.left + 1, box.right - 2)
    return [(box.left + int(share * box.width), y) for share in shares for y in rows] + [
        (x, box.top + int(share * box.height)) for share in shares for x in columns
    ]
