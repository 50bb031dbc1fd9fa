"""The rectangles that a seam could follow unseen: along edges, or over a bare page."""

from dataclasses import dataclass

import numpy as np

from livecvd.color.spaces import Floats
from livecvd.engine.areas.edges import Lines
from livecvd.engine.areas.view import View
from livecvd.frames.areas import Box, Mask
from livecvd.frames.formats import Indices

LEAST_SIDE, _LEAST_SIZE = 64, 130**2  # pixels at 1080p or less; anything smaller is a mark
_MOST_LINES = 24  # each way; the rectangles among them grow with its fourth power
_MOST_RECTANGLES = 2000
_FAINTEST_SIDES = 0.25, 0.6, 0.9  # the share that has an edge: the first that leaves few enough


@dataclass(frozen=True)
class Rectangles:
    """Rows are of the left, top, right and bottom sides, and each column is one rectangle."""

    sides: Indices  # in pixels
    cells: Indices  # in points
    edged: Floats  # the share of a side that is an edge
    parted: Floats  # the same, without the edges inside a page
    own: Mask  # whether it is not also a side of the box that was searched


def rectangles(view: View, lines: tuple[Lines, Lines], box: Box) -> Rectangles | None:
    """Those inside a box that cut through nothing, and have some edge on every side."""
    (rows, columns), margin = view.cells(box), view.pitch
    upright = _strongest(lines[0], rows, box.left + margin, box.right - margin)
    level = _strongest(lines[1], columns, box.top + margin, box.bottom - margin)
    if not len(upright) + len(level):
        return None
    xs = np.concatenate([[box.left], lines[0].places[upright], [box.right]])
    ys = np.concatenate([[box.top], lines[1].places[level], [box.bottom]])
    x_cells, y_cells = view.xs.searchsorted(xs), view.ys.searchsorted(ys)
    top, bottom, x_shares = _sides(lines[0], upright, y_cells, LEAST_SIDE * view.scale)
    left, right, y_shares = _sides(lines[1], level, x_cells, LEAST_SIDE * view.scale)
    for faintest in _FAINTEST_SIDES:
        x_fits, y_fits = x_shares[0] >= faintest, y_shares[0] >= faintest
        fits = x_fits[left] & x_fits[right] & (y_fits[top] & y_fits[bottom]).T
        if len(found := np.flatnonzero(fits)) <= _MOST_RECTANGLES:
            break
    wide, tall = np.divmod(found[:: len(found) // _MOST_RECTANGLES + 1], len(top))
    left, top, right, bottom = left[wide], top[tall], right[wide], bottom[tall]
    cells = np.array([x_cells[left], y_cells[top], x_cells[right], y_cells[bottom]])
    own = np.array([left > 0, top > 0, right < len(xs) - 1, bottom < len(ys) - 1])
    kept = own.any(axis=0) & ((cells[2:] - cells[:2]).prod(axis=0) >= _LEAST_SIZE * view.scale**2)
    if not kept.any():
        return None
    uprights, levels = x_shares[:, [left, right], tall], y_shares[:, [top, bottom], wide]
    edged, parted = np.stack([uprights, levels], axis=2).reshape(2, 4, -1)
    sides = np.array([xs[left], ys[top], xs[right], ys[bottom]])
    return Rectangles(sides[:, kept], cells[:, kept], edged[:, kept], parted[:, kept], own[:, kept])


def _strongest(lines: Lines, scans: slice, start: int, stop: int) -> Indices:
    """The lines inside a box, in order, less the twins that a border or a blur gives them."""
    strong = lines.strong[scans]
    lengths = strong.sum(axis=0) * ((lines.places > start) & (lines.places < stop))
    ranked = np.argsort(-lengths, kind="stable")[: min(np.count_nonzero(lengths), 3 * _MOST_LINES)]
    if len(ranked) < 2:
        return ranked
    places, strong = lines.places[ranked], strong[:, ranked]
    stronger, weaker = np.nonzero(np.abs(places - places[:, None]) <= 2)
    shared = (strong[:, stronger] & strong[:, weaker]).sum(axis=0)
    kept = np.ones(len(ranked), bool)
    kept[weaker[(weaker > stronger) & (shared >= 0.7 * lengths[ranked[weaker]])]] = False
    return np.sort(ranked[kept][:_MOST_LINES])


def _sides(
    lines: Lines, chosen: Indices, cells: Indices, least: float
) -> tuple[Indices, Indices, Floats]:
    """The spans between two of these scans, and how much of each line is edged and parted there.

    That is 2 × lines × spans, and 0 where a line crosses something. The first and last lines are
    the box's own.
    """
    sums = np.zeros((3, len(chosen) + 2, len(lines.edge) + 1), np.int16)
    sums[:2, :, 1:] = 1
    sums[:, 1:-1, 1:] = [each.T[chosen] for each in (lines.edge, lines.parting, lines.crossing)]
    sums = sums.cumsum(axis=2, dtype=np.int16).take(cells, axis=2)
    start, stop = np.nonzero(cells - cells[:, None] >= least)
    counts, length = sums.take(stop, axis=2) - sums.take(start, axis=2), cells[stop] - cells[start]
    clear = counts[2] <= (1 + length // 50).astype(np.int16)
    return start, stop, counts[:2] * (clear / length.astype(np.float32))
