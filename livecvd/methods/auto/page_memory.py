"""What a page's colors have been given so far, so that a later fit leaves them where they are."""

from dataclasses import replace

import numpy as np

from livecvd.color.spaces import Floats
from livecvd.frames.codes import widened
from livecvd.frames.formats import Indices
from livecvd.methods.auto import field
from livecvd.methods.auto.census import CELLS, SIDE, cells_of
from livecvd.methods.auto.eye import Eye
from livecvd.methods.auto.goals import Goals
from livecvd.methods.auto.pairs import distances

_STEADINESS, _MARK_STEADINESS = 60, 4  # its weight, by a color's weight or for a mark
_BESIDE_PICTURES = 20  # it grows as the marks' own weight does, or a picture would move them
_SURE_MARK = 0.2  # a dot of 8 pixels has more
_GRAY = 0.04  # the spread of its channels; a new rule or border is no reason to move a chart
_DISTINCT, _MERGED = 14, 11  # marks that should be this far apart look alike under that


class PageMemory:
    def __init__(self, eye: Eye) -> None:
        self._eye = eye
        self._shifts = np.full((3, CELLS), np.nan, np.float32)  # each drawn cell's first
        self._marked = np.zeros(CELLS, bool)  # the cells at and around the marks met so far

    def add(self, goals: Goals, slopes: Floats) -> None:
        drawn, cells = _drawn(goals)
        new = np.isnan(self._shifts[0, cells])
        if new.any():
            self._shifts[:, cells[new]] = field.shifts(goals.located[:, drawn[new]], slopes)
        marks = np.zeros(CELLS, bool)
        marks[cells[goals.palette.marks[drawn] > _SURE_MARK]] = True
        self._marked |= widened(marks, SIDE)

    def holding(self, goals: Goals, slopes: Floats) -> Goals:
        """With the term of steadiness. `slopes` are those in use."""
        (drawn, cells), points, palette = _drawn(goals), goals.points.copy(), goals.palette
        first, now = self._shifts[:, cells], field.shifts(goals.located[:, drawn], slopes)
        known = ~np.isnan(first[0]) | self._marked[cells]
        weights = np.maximum(_MARK_STEADINESS * palette.marks, _STEADINESS * palette.weights)
        weights *= 1 + _BESIDE_PICTURES * palette.pictured
        points[6, drawn] = known * (goals.drawn * weights * palette.on_page)[drawn]
        points[7:, drawn] = np.where(np.isnan(first), now, first)
        return replace(goals, points=points)

    def merged(self, goals: Goals, slopes: Floats) -> int:
        """How many pairs of marks, one of them new, should be distinct and are not."""
        drawn, cells = _drawn(goals)
        sure = goals.palette.marks[drawn] > _SURE_MARK
        marks, new = drawn[sure], ~self._marked[cells[sure]]
        new &= np.ptp(goals.palette.srgb[:, marks], axis=0) > _GRAY
        if not new.any():
            return 0
        srgb = field.recolored_at(goals.located[:, marks], slopes, self._eye)
        alike = distances(self._eye.views(srgb).viewed) < _MERGED
        distinct = goals.pairs[1][np.ix_(marks, marks)] >= _DISTINCT
        return int(np.count_nonzero(alike & distinct & (new | new[:, None])))


def _drawn(goals: Goals) -> tuple[Indices, Indices]:
    """The palette's drawn colors, and their cells."""
    drawn = np.flatnonzero(goals.palette.on_page)
    return drawn, cells_of((255 * goals.palette.srgb[:, drawn] + 0.5).astype(np.uint8))
