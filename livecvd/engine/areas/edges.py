"""A view's straight edges.

A screen's parts have edges that are straight, level and sharp to the pixel. A camera's picture has
almost none, and that is what keeps it whole.
"""

from typing import NamedTuple

import numpy as np

from livecvd.engine.areas.pages import Kind
from livecvd.engine.areas.view import View
from livecvd.frames.areas import Mask
from livecvd.frames.codes import gap
from livecvd.frames.formats import Bytes, Indices

_LEAST_STEP = 6  # code values; the edges of a codec's blocks stay under this
_CLEAR_STEP = 12
_RUN = 5  # scans in a row with a step, that make a line
_CHUNK = 60_000  # pixels; larger temporaries would be fetched from the system each time


class Lines(NamedTuple):
    """The straight lines of one direction. The masks are scans × lines."""

    places: Indices  # of the first pixel after each
    edge: Mask
    parting: Mask  # an edge that has not the same kind of page on both sides
    crossing: Mask  # a picture or a fill carries on across the line
    strong: Mask  # in a run of parting edges


def lines(view: View, kinds: Bytes) -> tuple[Lines, Lines]:
    """The upright ones and the level ones."""
    (left, top, right, bottom), every, first = view.box, view.pitch, view.pitch // 2
    across = view.luma(slice(top + first, bottom, every), slice(left, right))
    down = view.luma(slice(top, bottom), slice(left + first, right, every))
    upright = across, steps(across, 1, across.shape[1]), kinds, view.points, view.xs - left
    level = down.T, steps(down, down.shape[1], 1).T, kinds.T, view.points.mT, view.ys - top
    return _lines(*upright, left), _lines(*level, top)


def steps(luma: Bytes, across: int, along: int) -> Mask:
    """Where an edge lies between a pixel and the one before it.

    In memory, the next pixel of a scan is `across` further, and that of the next scan `along`. On
    an edge the step is far higher than those beside it, or else one of its sides has the same
    color in the scan before or after.
    """
    flat, edge = luma.ravel(), np.zeros(luma.size, bool)
    margin = 2 * across + along
    for start in range(margin, luma.size - margin, _CHUNK):
        part = flat[start - margin : start + _CHUNK + margin]
        count = len(part) - 2 * margin
        heights = gap(part[along + across : -along], part[along : -along - across])
        height = heights[across : across + count]
        sharp = height // 2 > np.maximum(heights[:count], heights[2 * across :][:count])
        ripple = gap(part[across + along :], part[across:-along])
        ripple = np.minimum(ripple[across:], ripple[:-across])
        sharp |= np.minimum(ripple[:count], ripple[along:][:count]) <= height // 8
        np.logical_and(sharp, height >= _LEAST_STEP, out=edge[start : start + count])
    return edge.reshape(luma.shape)


def _lines(
    scans: Bytes, edge: Mask, kinds: Bytes, colors: Bytes, points: Indices, first: int
) -> Lines:
    found = 2 + np.flatnonzero(_runs(edge, _RUN)[:, 2:-1].any(axis=0))
    edge, height = edge[:, found], gap(scans[:, found], scans[:, found - 1])
    edge[0], edge[-1] = edge[1:2].any(axis=0), edge[-2:-1].any(axis=0)  # these lack a neighbor
    # The points on the two sides, clear of a border or a blur.
    low = np.maximum(points.searchsorted(found - 2) - 1, 0)
    high = np.minimum(points.searchsorted(found + 2), len(points) - 1)
    before, after = kinds[:, low], kinds[:, high]
    hidden = (before == Kind.HIDDEN.value) | (after == Kind.HIDDEN.value)
    paged = [(side == Kind.LIGHT.value) | (side == Kind.DARK.value) for side in (before, after)]
    parting = edge & ~(paged[0] & (before == after) | hidden)
    unbroken = (height < _CLEAR_STEP) & ~(edge | paged[0] | paged[1] | hidden)
    unbroken &= gap(colors[..., low], colors[..., high]).max(axis=0) < 2 * _CLEAR_STEP
    # A line amid a picture or a text has to be far longer than one beside a page.
    strong = _runs(parting, _RUN) & (paged[0] | paged[1]) | _runs(parting, 2 * _RUN)
    return Lines(first + found, edge | hidden, parting | hidden, _runs(unbroken, 2), strong)


def _runs(mask: Mask, length: int) -> Mask:
    """True at the middle of so many in a row, down the first axis."""
    result, count = np.zeros_like(mask), max(len(mask) - length + 1, 0)
    middle = result[length // 2 :][:count]
    middle[...] = mask[:count]
    for shift in range(1, length):
        middle &= mask[shift : shift + count]
    return result
