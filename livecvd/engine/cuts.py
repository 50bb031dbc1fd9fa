"""Scene-cut detection."""

import numpy as np

from livecvd.frames.areas import Box, Mask, Region
from livecvd.frames.codes import gap
from livecvd.frames.formats import Bytes, Frame, Indices
from livecvd.methods.lattice import Lattice

# Shares of a box's height and width: a Fibonacci lattice, as 610 and 987 are in that sequence.
_PLACES = (np.arange(987) * [[1], [610]] % 987 + 0.5) / 987
_PALETTE = Lattice.over_srgb(9)
# Three resets in any second is the limit for flashes in WCAG 2.3.1; the margin covers rounding.
_LEAST_INTERVAL = 0.34
_CHANGED_PIXEL = 20  # code values, well above sensor noise
_CHANGED_SHARE = 0.5
_CHANGED_PALETTE = 0.15


class CutDetector:
    """A cut changes most pixels and the palette at once.

    A pan changes the pixels but not the palette, and an object that enters changes few pixels.
    """

    def __init__(self) -> None:
        self._previous: tuple[Region, tuple[Indices, Indices, Mask], Bytes] | None = None
        self._since_reset = np.inf
        self._owed = False

    def __call__(self, frame: Frame, region: Region, elapsed: float) -> bool:
        """Whether to start afresh at this frame. A cut too soon after another is put off."""
        box, old = region.box, self._previous
        rows, columns, shown = old[1] if old and old[0] == region else _places(region)
        codes = frame.take(rows, columns)
        # A picture that scrolls into view grows, and shows new colors at every place.
        if old and (old[0].box.size == box.size or box == Box.of(frame.shape)):
            self._owed |= _is_cut(old[2], codes, old[1][2] & shown)
        self._previous = region, (rows, columns, shown), codes
        self._since_reset += elapsed
        if not self._owed or self._since_reset < _LEAST_INTERVAL:
            return False
        self._owed, self._since_reset = False, 0.0
        return True

    def count_reset(self) -> None:
        """One that had another cause puts the next cut off too."""
        self._since_reset = 0.0


def _places(region: Region) -> tuple[Indices, Indices, Mask]:
    """They go by the box alone, so that a cover that moves changes no pixel."""
    box = region.box
    rows = box.top + (_PLACES[0] * box.height).astype(np.intp)
    columns = box.left + (_PLACES[1] * box.width).astype(np.intp)
    shown = np.ones(len(rows), bool)
    for cover in region.covers:
        shown &= ~cover.holds(rows, columns)
    return rows, columns, shown


def _is_cut(before: Bytes, after: Bytes, shown: Mask) -> bool:
    count, steps = np.count_nonzero(shown), gap(before, after)
    if np.count_nonzero(shown & (steps.max(axis=0) > _CHANGED_PIXEL)) <= _CHANGED_SHARE * count:
        return False
    both, share = _PALETTE.stencil(np.hstack([before, after]) / 255), shown / count
    return bool(np.abs(both.spread(np.append(-share, share))).sum() / 2 > _CHANGED_PALETTE)
