"""The colors that a drawing was made with, and how they came about by blending.

Software repeats a color exactly, and blends by exact arithmetic. So a fill can be traced to its
ink within a rounding, where a tolerance wide enough for thin lines would confuse pale fills.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from livecvd.color.spaces import Floats, Image, Planes, length

ROUNDING = 2.5  # code values: two or three roundings, in each of three channels
GRAY_TINT = 10
SCALE_STEPS = 5  # this many fills of one hue are a scale of values, and no translucency
CELL = 7  # code values across a cell of a page's table, from corner to corner

_MOST_COLORS, _MOST_TRIED = 40, 400
_LEAST_RUN = 6  # pixels: the stroke of a legend's entry
_OUTLINE, _LEAST_BORDER = 3, 8  # in steps of two pixels


@dataclass(frozen=True, eq=False)
class Palette:
    """The colors that run along rows, as n × 3 code values, the most common first."""

    colors: Floats
    areas: Floats  # the share of the picture that each fills, which is 0 for a thin line
    # Whether each two of the `fills` lie side by side, with at most an outline between them.
    borders: NDArray[np.bool_]
    repeated: Floats  # also those that make no runs, as in the middle of a sloping line

    @classmethod
    def of(cls, pixels: Image) -> "Palette":
        words = packed(pixels)
        runs = (words[:, 2:] == words[:, 1:-1]) & (words[:, 1:-1] == words[:, :-2])
        words = words[:, 1:-1]
        inside = runs.copy()
        for shift in (-2, 2):
            inside &= words == np.roll(words, shift, axis=0)
        # The lowest bit says whether a pixel is inside a fill.
        found, counts = np.unique((2 * words + inside)[runs], return_counts=True)
        distinct, index = np.unique(found >> 1, return_inverse=True)
        totals, filled = np.bincount(index, counts), np.bincount(index, counts * (found & 1))
        colors, areas = np.zeros((0, 3), np.float32), np.zeros(0)
        for i in np.argsort(-totals, kind="stable")[:_MOST_TRIED]:
            color = _unpacked(distinct[i])
            if (same := length((colors - color).T) <= ROUNDING).any():
                areas[same.argmax()] += filled[i]
            elif totals[i] >= _LEAST_RUN and len(colors) < _MOST_COLORS:
                colors = np.vstack([colors, color], dtype=np.float32)
                areas = np.append(areas, filled[i])
        others, counts = np.unique(words[~runs], return_counts=True)
        repeated = np.vstack([colors, _unpacked(others[counts >= _LEAST_RUN])])
        return cls(
            colors, areas / pixels[..., 0].size, _borders(words, colors[areas > 0]), repeated
        )

    @property
    def fills(self) -> Floats:
        return self.colors[self.areas > 0]


def _borders(words: NDArray[np.int32], fills: Floats) -> NDArray[np.bool_]:
    count, words = len(fills), words[::2, ::2]
    labels = np.full(words.shape, count, np.int16)
    for label, word in enumerate(packed(fills)):
        labels[words == word] = label
    lengths = np.zeros((count + 1) ** 2, np.intp)
    for rows in (labels, labels.T):
        pairs = (rows[_OUTLINE:] * (count + 1) + rows[:-_OUTLINE]).ravel()
        lengths += np.bincount(pairs, minlength=len(lengths))
    lengths = lengths.reshape(count + 1, -1)[:count, :count]
    return (lengths + lengths.T >= _LEAST_BORDER) & ~np.eye(count, dtype=bool)


def packed(pixels: Image | Floats) -> NDArray[np.int32]:
    """A number for each pixel."""
    red, green, blue = (pixels[..., i].astype(np.int32) for i in range(3))
    return red << 16 | green << 8 | blue


def _unpacked(words: NDArray[np.int32]) -> Floats:
    return (words[..., None] >> np.array([16, 8, 0]) & 255).astype(np.float32)


def tint(codes: Floats) -> Floats:
    """The spread of the channels, which is 0 for a gray."""
    return codes.max(axis=0) - codes.min(axis=0)


def same_hue(colors: Floats, color: Floats) -> NDArray[np.bool_]:
    """For each of n × 3 colors, to within 25°."""
    theirs, its = (codes - codes.mean(axis=0) for codes in (colors.T, color))
    return its @ theirs > 0.9 * length(theirs) * length(its)


def off_path(
    codes: Planes, start: Floats, end: Floats, least: float = 0, most: float = 1
) -> Floats:
    """The distance from the blends of two colors that have from `least` to `most` of the second."""
    offset, direction = codes - start[:, None], end - start
    share = direction @ offset / max(float(direction @ direction), 1)
    return length(offset - direction[:, None] * share.clip(least, most))


def strongest(colors: Floats, page: Floats, most: int) -> Floats:
    """Of n × 3 colors, the inks: the farthest from the page, less those that are their blends."""
    inks = np.zeros((0, 3), np.float32)
    while len(colors) and len(inks) < most:
        inks = np.vstack([inks, colors[length((colors - page).T).argmax()]])
        colors = colors[off_path(colors.T, page, inks[-1]) > 2 * ROUNDING]
    return inks


def distance_to(codes: Planes, colors: Floats) -> Floats:
    """To the nearest of n × 3 colors, or infinity if there are none."""
    nearest = np.full(codes.shape[1], np.inf, np.float32)
    for color in colors:
        nearest = np.minimum(nearest, length(codes - color[:, None]))
    return nearest
