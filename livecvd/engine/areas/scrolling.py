"""Follows a part as its page scrolls, which is surer and quicker than finding it again."""

import numpy as np

from livecvd.engine.areas.view import View
from livecvd.frames.areas import Box, Mask
from livecvd.frames.codes import gap
from livecvd.frames.formats import Bytes, Indices

_COLUMNS, _VOTERS = 16, 16
_RIPPLE = 3  # code values that compression adds to a pixel, on average
_CLEAR = 3  # pixels from a side, past any border
_INTACT = 0.9  # of the rows still in view, the share that must be as they were


class Strands:
    """A few columns of a part's pixels, and those that lay just above and below."""

    def __init__(self, view: View, box: Box) -> None:
        self._across = (np.arange(_COLUMNS) * 2 + 1) * box.width // (2 * _COLUMNS)
        rows = np.arange(box.top - 2, box.bottom + 2).clip(view.box.top, view.box.bottom - 1)
        columns = (box.left + self._across).clip(view.box.left, view.box.right - 1)
        read = view.luma(rows[:, None], columns)
        self._rows, self._beyond = read[2:-2], read[[0, -1]]
        self._is_cropped = box.top == view.box.top, box.bottom == view.box.bottom

    def followed(self, view: View, box: Box) -> Box | None:
        """Where the part is now, if it has moved up or down and is otherwise unchanged."""
        (_, first, _, last), height = view.box, len(self._rows)
        if box & view.box != box or box.width > view.box.width - 2 * _CLEAR:
            return None
        read = view.luma(slice(first, last), self._columns(view, box))
        now, old = read[:, :_COLUMNS], box.top - first
        if (top := self._likeliest_top(now)) in (None, old):
            return None
        # The frame's edge or a toolbar may hide one end.
        start, stop = max(top, 0), min(top + height, len(now))
        same = np.flatnonzero(_alike(now[start:stop], self._rows[start - top : stop - top]))
        if not len(same) or len(same) < _INTACT * (same[-1] + 1 - same[0]):
            return None
        start, stop = start + int(same[0]), start + int(same[-1]) + 1
        if top < old:
            stop += self._uncovered(read[stop : old + height], end=1)
        else:
            start -= self._uncovered(read[old:start][::-1], end=0)
        return box._replace(top=first + start, bottom=first + stop)

    def _columns(self, view: View, box: Box) -> Indices:
        """The part's own, and then one on each side of it, as far as those are in view."""
        beside = box.left - _CLEAR, box.right - 1 + _CLEAR
        shown = [x for x in beside if view.box.left <= x < view.box.right]
        return np.append(box.left + self._across, shown).astype(np.intp)

    def _likeliest_top(self, now: Bytes) -> int | None:
        """Some of the rows vote, those at the ends among them. A bare row would match any page."""
        marked = np.flatnonzero(np.ptp(self._rows, axis=1) > _RIPPLE)
        if not len(marked):
            return None
        voters = np.unique(marked[np.linspace(0, len(marked) - 1, _VOTERS).astype(np.intp)])
        errors = gap(self._rows[voters].T[..., None], now.T.copy()[:, None]).sum(0, np.int16)
        which, rows = np.nonzero(errors <= _RIPPLE * _COLUMNS)
        if not len(rows):
            return None
        votes = np.bincount(rows - voters[which] + len(self._rows), 1 / (4 + errors[which, rows]))
        return int(votes.argmax()) - len(self._rows)

    def _uncovered(self, rows: Bytes, end: int) -> int:
        """How many of the rows in a part's wake are more of it, which was out of view before."""
        inside, beside = rows[:, :_COLUMNS], rows[:, _COLUMNS:]
        if not self._is_cropped[end] and _alike(inside[1:2], self._beyond[end]).any():
            return 0
        is_page = (gap(inside[..., None], beside[:, None]).max(axis=1) <= _RIPPLE).any(axis=1)
        return int(is_page.argmax()) if is_page.any() else len(rows)


def _alike(a: Bytes, b: Bytes) -> Mask:
    return gap(a, b).sum(axis=-1) <= _RIPPLE * _COLUMNS
