"""What has happened to a region between two censuses."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from livecvd.frames.formats import Bytes
from livecvd.methods.auto.census import DRAWN, SIDE, Census, steps

_SAMPLING_NOISE = 1  # in the square root of a cell's points
# Another page has come if this share of its colors go at once, or this share are new. If most of
# its ink has moved as well, a smaller share will do.
_GONE, _NEW, _IF_REDRAWN = 0.4, 0.6, 0.08
_COLORFUL = np.ptp(np.indices((SIDE,) * 3), axis=0).ravel().clip(0, 4).astype(np.float32) ** 2
_SOME_INK, _MOST_INK = 0.25, 0.5
_INK = 16  # code values between a colorful point's channels; twice that makes it another color
_STRAY = 1.5  # the root of a point or two, which make no color
_SCROLLED = 0.3  # the share of the changed edges that must have gone the same way
_FEWEST_EDGES = 4


class Turn(IntEnum):
    NONE = 0
    PARTIAL = 1  # many colors have come, or many have gone
    WHOLE = 2  # both


def stir(before: Census, now: Census) -> float:
    """The share of the palette that has changed by more than noise."""
    roots = before.roots * np.float32((before.stride / now.stride) ** 0.5)
    change = np.maximum(np.abs(now.roots - roots) - _SAMPLING_NOISE, 0)
    return float(change.sum() / roots.sum())


def page_turn(last: Census, now: Census) -> Turn:
    """The engine's cuts miss this, since most pixels of two white pages are the same."""
    if now is last or not now.is_page:
        return Turn.NONE
    (gone, vanished), (new, arrived) = _missing(last, now), _missing(now, last)
    # Colors also go when a part is covered, or is given a table of its own.
    many = new > _NEW or (gone > _GONE and now.region.size >= last.region.size)
    if not many and max(vanished, arrived) <= _IF_REDRAWN:
        return Turn.NONE
    if last.places is now.places:  # compression shifts a line's colors, but only a little
        many = _redrawn(last, now) > (_SOME_INK if many else _MOST_INK)
    if not many or _has_scrolled(last, now):
        return Turn.NONE
    return Turn.WHOLE if min(gone, new) > _GONE else Turn.PARTIAL


def _missing(own: Census, other: Census) -> tuple[float, float]:
    """Two shares of its drawn colors: what the other has less of, and what it all but lacks."""
    mine = own.roots[DRAWN]
    theirs = np.hypot(*other.roots) * np.float32((other.stride / own.stride) ** 0.5)
    less = np.maximum(mine - theirs, 0) @ _COLORFUL / (mine @ _COLORFUL + 1e-6)
    sure = np.maximum(mine - _STRAY, 0) * _COLORFUL
    return float(less), float(sure @ (3 * theirs < mine) / (sure.sum() + 1))


def _redrawn(last: Census, now: Census) -> float:
    """The share of the drawn, colorful points that have another color."""
    old, new = ((each.chroma > _INK) & each.layers.view(bool) for each in (last, now))
    changed = (old | new) & (steps(last.codes, now.codes) > 2 * _INK)
    return int(np.count_nonzero(changed)) / max(int(np.count_nonzero(old | new)), 1)


def _has_scrolled(last: Census, now: Census) -> bool:
    """Finds the edges in some columns again, by the four colors around each."""
    if last.columns is None or now.columns is None or last.region.box != now.region.box:
        return False
    old, new = _edges(last.columns), _edges(now.columns)
    changed = [np.flatnonzero((each != 0) & (old != new)) for each in (old, new)]
    _, was, at = np.intersect1d(old[changed[0]], new[changed[1]], return_indices=True)
    votes = np.unique(changed[0][was] - changed[1][at], return_counts=True)[1]
    kinds = min(len(np.unique(old[changed[0]])), len(np.unique(new[changed[1]])))
    return bool(votes.max(initial=0) >= max(_SCROLLED * kinds, _FEWEST_EDGES))


def _edges(columns: Bytes) -> NDArray[np.int64]:
    """For each place down the columns, a hash of its column and colors, or 0 where it is flat."""
    red, green, blue = columns.astype(np.int64)
    colors = red << 16 | green << 8 | blue
    above, upper, lower, below = (colors[:, n : n - 3 or None] for n in range(4))
    hashes = (above << 33) + (upper << 22) + 2053 * lower + 7 * below
    return np.where(upper != lower, hashes + (np.arange(len(colors))[:, None] << 57), 0).ravel()
