"""What has happened to a region between two censuses."""

import numpy as np
from numpy.typing import NDArray

from livecvd.color.spaces import Floats
from livecvd.frames.formats import Bytes
from livecvd.methods.auto.census import DRAWN, SIDE, Census, steps

_SAMPLING_NOISE = 0.6  # in the square root of a cell's points
_STIRRED = 0.03  # the share of those roots that must change before a fit is worth trying
# Another page has come if this share of its colors go at once, or this share are new. If most of
# its ink has moved as well, a smaller share will do.
_GONE, _NEW, _IF_REDRAWN = 0.4, 0.6, 0.08
_COLORFUL = np.ptp(np.indices((SIDE,) * 3), axis=0).ravel().clip(0, 4).astype(np.float32) ** 2
_INK = 24  # code values: between a colorful point's channels, or between its two colors
_SCROLLED = 0.3  # the share of the changed edges that must have gone the same way
_FEWEST_EDGES = 4


def is_stirred(before: Census, now: Census) -> bool:
    """Whether the palette has changed by more than noise."""
    roots = before.roots * np.float32((before.stride / now.stride) ** 0.5)
    change = np.maximum(np.abs(now.roots - roots) - _SAMPLING_NOISE, 0)
    return bool(change.sum() > _STIRRED * roots.sum())


def is_another_page(last: Census, now: Census) -> bool:
    """The engine's cuts miss this, since most pixels of two white pages are the same."""
    if not now.is_page:
        return False
    old, new = (each.roots[DRAWN] * _COLORFUL * each.stride**0.5 for each in (last, now))
    shared = np.minimum(old, new).sum()
    # Colors also go when a part is covered, or is given a table of its own.
    gone = now.region.size >= last.region.size and shared < (1 - _GONE) * old.sum()
    turned = gone or shared < (1 - _NEW) * new.sum()
    if not turned and max(_lost(old, new, now), _lost(new, old, now)) > _IF_REDRAWN:
        turned = _is_redrawn(last, now)
    return bool(turned and not _has_scrolled(last, now))


def _lost(old: Floats, new: Floats, census: Census) -> float:
    """The share of the old colors that have all but vanished. A stray point or two is no color."""
    sure = np.maximum(old - 1.5 * _COLORFUL * census.stride**0.5, 0)
    return float(sure @ (3 * new < old) / (sure.sum() + 1))


def _is_redrawn(last: Census, now: Census) -> bool:
    if last.places is not now.places:
        return False
    ink = (np.ptp(last.codes, axis=0) > _INK) | (np.ptp(now.codes, axis=0) > _INK)
    return bool(2 * (ink & (steps(last.codes, now.codes) > _INK)).sum() > ink.sum())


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
