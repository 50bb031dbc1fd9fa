"""Watches a part's sides at every frame, so that it is found again the moment it moves."""

import numpy as np

from livecvd.engine.areas.view import View
from livecvd.frames.areas import Box, Mask
from livecvd.frames.codes import gap
from livecvd.frames.formats import Bytes

_PLACES = 32  # on each side
_STEP = 6  # code values
# Those that a pixel may change by, from outside in. Compression smears a film onto its page.
_CHANGES = np.array([20, 20, 8, 8])[:, None, None]
_SAME, _SHARP, _LOST = 0.85, 0.7, 0.2  # shares of a side


class Sides:
    """Two pixels outside and two inside, all around a box."""

    def __init__(self, view: View, box: Box) -> None:
        along = (np.arange(_PLACES) + 0.5) / _PLACES
        xs = box.left + (along * box.width).astype(np.intp)
        ys = box.top + (along * box.height).astype(np.intp)
        inward = np.arange(-2, 2)[:, None]
        # Axis × depth × side × place, from the box's corner.
        self._places = places = np.empty((2, 4, 4, _PLACES), np.intp)
        places[0, :, 0::2], places[1, :, 1::2] = ys, xs
        places[1, :, 0], places[1, :, 2] = box.left + inward, box.right - 1 - inward
        places[0, :, 1], places[0, :, 3] = box.top + inward, box.bottom - 1 - inward
        places -= np.array([box.top, box.left])[:, None, None, None]
        self._where: tuple[object, ...] = ()
        self._first, self._was_shown = self._read(view, box)

    def check(self, view: View, box: Box) -> tuple[bool, bool]:
        """Whether the edges are still there, and whether what is around them is as it was."""
        luma, shown = self._read(view, box)
        if (luma == self._first).all():
            return True, True
        shown = shown & self._was_shown
        same = gap(luma, self._first) <= _CHANGES
        steps, had = gap(luma[1:], luma[:-1]), gap(self._first[1], self._first[2]) >= _STEP
        has = steps[1] >= _STEP
        sharp = has & (steps[1] // 2 > np.maximum(steps[0], steps[2]))
        counts = (np.array([same[1], same[2] & same[3], sharp, has, had, shown]) & shown).sum(
            axis=2
        )
        outer, inner, sharps, edges, old_edges, total = counts
        is_intact = outer >= _SAME * total
        # Around a window a film may play, and inside a picture too.
        stays = is_intact | (inner >= _SAME * total) | (sharps >= _SHARP * total)
        return bool((stays & (old_edges - edges <= _LOST * total)).all()), bool(is_intact.all())

    def _read(self, view: View, box: Box) -> tuple[Bytes, Mask]:
        if self._where != (box, view.region):
            self._where, (left, top, right, bottom) = (box, view.region), view.box
            ys, xs = self._places[0] + box.top, self._places[1] + box.left
            self._shown: Mask = np.logical_and.reduce(view.shows(ys, xs))
            self._inside = ys.clip(top, bottom - 1), xs.clip(left, right - 1)
        return view.luma(*self._inside) * self._shown, self._shown
