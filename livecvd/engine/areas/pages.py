"""Tells a screen's pages from its pictures, point by point.

Being equal to a neighbor proves nothing, since an enlarged or compressed sky is too. But a sky
passes through a run of close colors, and a page is one color that stands alone.
"""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from livecvd.engine.areas.view import View, chroma
from livecvd.frames.areas import Mask
from livecvd.frames.codes import gap
from livecvd.frames.formats import Bytes

Codes = NDArray[np.int32]


class Kind(IntEnum):
    PICTURE = 0
    LIGHT = 1
    DARK = 2
    FILL = 3  # no page, but gray, or much like the next point across or down
    HIDDEN = 4


_MOST_COLORS = 8
_LEAST_POINTS = 24  # of one flat color
_CLOSE, _ALONE = 4, 0.55  # of the flat points within so many code values, the share that it must be
_RINGING = 3  # code values that compression adds to a page
_GRAY, _SMOOTH = 6, 1  # code values between a point's channels, and between it and the next
_TINTED = 60  # code values between a page's highest and lowest channel, at most


def kinds(view: View) -> Bytes:
    """The `Kind` of each of a view's points."""
    points = view.points
    codes = packed(points)
    green = points[1]
    rough = chroma(points) > _GRAY
    rough[:, :-1] &= gap(green[:, :-1], green[:, 1:]) > _SMOOTH
    rough[:-1] &= gap(green[:-1], green[1:]) > _SMOOTH
    result = ~rough * np.uint8(Kind.FILL)
    pages = {Kind.LIGHT: np.zeros(codes.shape, bool), Kind.DARK: np.zeros(codes.shape, bool)}
    for color in _page_colors(codes).T:
        low = (color - _RINGING).clip(0, 255 - 2 * _RINGING).astype(np.uint8)[:, None, None]
        near = (points - low).max(axis=0) <= 2 * _RINGING  # those below wrap around
        near &= ~(pages[Kind.LIGHT] | pages[Kind.DARK])  # or a mid gray would be both
        pages[Kind.DARK if color[1] < 128 else Kind.LIGHT] |= near
    for kind, page in pages.items():
        if page.any():
            # What is written on a page belongs to it. Beyond a straight edge a point has only 3.
            np.putmask(result, page | (_around(page) > 3), kind.value)
    np.putmask(result, view.hidden, Kind.HIDDEN.value)
    return result


def has_page(view: View) -> bool:
    return bool(_page_colors(packed(view.points)).size)


def is_varied(colors: Bytes) -> bool:
    """Whether they are a picture's. A few colors make up most of a drawing."""
    counts = np.unique(packed(colors), return_counts=True)[1]
    return bool(np.sort(counts)[-4:].sum() < 0.6 * counts.sum())


def packed(colors: Bytes) -> Codes:
    red, green, blue = colors.astype(np.int32)
    return red << 16 | green << 8 | blue


def unpacked(codes: Codes) -> Codes:
    return codes >> np.array([[16], [8], [0]], np.int32) & 255


def _around(mask: Mask) -> Bytes:
    """How many of the 3 × 3 points around each are set."""
    padded = np.zeros(np.add(mask.shape, 2), np.uint8)
    padded[1:-1, 1:-1] = mask
    rows = padded[:-2] + padded[1:-1] + padded[2:]
    return rows[:, :-2] + rows[:, 1:-1] + rows[:, 2:]


def _page_colors(codes: Codes) -> Codes:
    """Of a grid of points: 3 × n, the commonest first."""
    corner = codes[:-1, :-1]
    flat = corner[(corner == codes[:-1, 1:]) & (corner == codes[1:, :-1])]
    found, counts = np.unique(flat, return_counts=True)
    colors = unpacked(found)
    order = np.argsort(-counts, kind="stable")
    common = order[(counts[order] >= _LEAST_POINTS) & (np.ptp(colors, axis=0)[order] <= _TINTED)]
    common = common[: 3 * _MOST_COLORS]
    close = np.abs(colors[:, common, None] - colors[:, None]).max(axis=0) <= _CLOSE
    return colors[:, common[counts[common] >= _ALONE * (close * counts).sum(axis=1)][:_MOST_COLORS]]
