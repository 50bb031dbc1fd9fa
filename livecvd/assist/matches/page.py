"""What a chart is read by, and so stays as it is: its page, its grays and its text."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from livecvd.assist.matches.palette import (
    CELL,
    GRAY_TINT,
    Palette,
    distance_to,
    off_path,
    packed,
    strongest,
    tint,
)
from livecvd.color.spaces import Floats, Image, Planes, length, smoothstep

WHITE = np.full(3, 255, np.float32)

# In code values.
_SAME, _AKIN, _FAR = 5, 45, 150
_BOLD, _BOLD_AREA = 230, 0.002  # a dull fill that is farther and smaller may be a heading
_MOST_PAGE_TINT = 60
_DARK, _PALE = 90, 200  # a tinted page has every channel below the first, or above the second
_LEAST_AREA = 0.1
_MOST_TEXT_INKS = 3
_RIPPLES = 100  # colors; the soft edges of a few inks make far fewer
# Text is often slate or navy. Its tint, as a share of its distance from the page, is under the
# first figure, and that of a series is over the second. Pastels on a dark page come closer,
# as do thin lines in a JPEG.
_TEXT_TINT, _STRICT_TEXT_TINT = (0.3, 0.38), (0.08, 0.15)
_FRINGE_STEP = 115  # code values from one subpixel to the next
_LEAST_STEMS = 16  # in rows of pixels
_FRINGE_TINT, _FRINGE_CELL = 24, 16  # code values


@dataclass(frozen=True, eq=False)
class Page:
    """`colors` is n × 3, since a legend's page is often not the plot's. The main one is first."""

    colors: Floats
    beside: Floats  # the one that the pick is on
    palette: Palette
    fringes: Floats | None  # see `_fringes`

    @classmethod
    def of(cls, pixels: Image, surround: Planes) -> "Page":
        """`surround` is what lies about the pick, which may be in one of several windows."""
        palette = Palette.of(pixels)
        colors, areas = palette.colors, palette.areas
        nearby = np.array([(length(surround - c[:, None]) < _SAME).mean() for c in colors])
        pages: list[int] = []
        for i in np.flatnonzero((areas > _LEAST_AREA) | (nearby > 0.1)):
            is_new = distance_to(colors[i, :, None], colors[pages])[0] > 2 * _SAME
            is_gray = tint(colors[i]) <= GRAY_TINT and (not pages or abs(colors[i, 0] - 128) > 96)
            if is_new and (is_gray or (areas[i] > _LEAST_AREA and _is_paper(colors[i], pixels))):
                pages.append(int(i))
        if not pages:
            return cls(WHITE[None], WHITE, palette, None)
        unlike = np.abs(colors.mean(axis=1) - surround.mean()) / 1000  # decides if none is nearby
        beside = colors[max(pages, key=lambda i: nearby[i] - unlike[i])]
        # The data are on the shaded panel, if the page has one. A legend that lies over the plot is
        # shaded too, but it is small, and tinted by what shows through.
        is_far = np.abs(colors - beside).max(axis=1) > _AKIN
        is_veil = (areas < _LEAST_AREA) & (tint(colors.T) > 2)
        pages.sort(key=lambda i: (is_far[i], is_veil[i], abs(colors[i].mean() - 128)))
        return cls(colors[pages], beside, palette, _fringes(pixels, beside))

    @property
    def main(self) -> Floats:
        return self.colors[0]

    @property
    def is_light(self) -> bool:
        return bool(self.main.mean() > 128)

    @property
    def is_noisy(self) -> bool:
        """Whether it has the tinted ripples that JPEG and video leave about each mark."""
        offsets = (self.palette.repeated - self.main).T
        return bool(((length(offsets) < 2 * CELL) & (tint(offsets) > 2)).sum() > _RIPPLES)

    def has(self, color: Floats) -> bool:
        return bool(length((self.colors - color).T).min() <= _SAME)

    def plainness(self, codes: Planes) -> Floats:
        """From 1 for the page, grays and text, to 0 for a color that could be a series."""
        series = self._colorfulness(codes, self.main)
        # A pale fill is no text, however little its tint.
        fills = self.palette.fills[tint(self.palette.fills.T) > GRAY_TINT]
        plain = np.flatnonzero((series < 1) & (length(codes - self.main[:, None]) < _BOLD))
        series[plain] = np.maximum(series[plain], distance_to(codes[:, plain], fills) < CELL)
        # Nor is a large one, however deep, unless it could be a panel with text of its own.
        large = [
            c
            for c in self.palette.colors[self.palette.areas > _BOLD_AREA]
            if not _is_dim_or_pale(c)
        ]
        series = np.maximum(series, distance_to(codes, np.array(large)) < CELL)
        series *= smoothstep(tint(codes), GRAY_TINT / 2, GRAY_TINT)
        # On a tinted page even gray letters have tinted edges.
        colors = self.palette.repeated
        is_text = self._colorfulness(colors.T, WHITE * self.is_light) < 0.5
        is_text &= (length((colors - self.main).T) > _FAR) & (tint(self.main) > 2)
        for ink in strongest(colors[is_text], self.main, _MOST_TEXT_INKS):
            series *= off_path(codes, self.main, ink) > 0.8 * CELL
        return 1 - series * (distance_to(codes, self.colors) > CELL)

    def _colorfulness(self, codes: Planes, page: Floats) -> Floats:
        """Measured from the page, a letter's soft edges have the same share of tint as its ink."""
        limits = _TEXT_TINT if self.is_light and not self.is_noisy else _STRICT_TEXT_TINT
        offset = codes - page[:, None]
        return smoothstep(tint(offset) / (np.abs(offset.mean(axis=0)) + 1), *limits)

    def fringing(self, codes: Planes) -> Floats | float:
        """1 for the colored edges of text that is drawn in subpixels, unless a series has them."""
        if self.fringes is None:
            return 0
        share = self.fringes[*(codes // _FRINGE_CELL).astype(np.intp)]
        among = np.flatnonzero(share)
        for ink in self.palette.colors[tint(self.palette.colors.T) > _MOST_PAGE_TINT / 2]:
            share[among] *= smoothstep(off_path(codes[:, among], self.main, ink), CELL, 2 * CELL)
        return share


def _is_dim_or_pale(color: Floats) -> bool:
    return bool(color.max() < _DARK or color.min() > _PALE)


def _is_paper(color: Floats, pixels: Image) -> bool:
    """A tinted page has the color of a pale fill, but it is a rectangle with a clear top edge."""
    if tint(color) > _MOST_PAGE_TINT or not _is_dim_or_pale(color):
        return False
    covered = np.abs(pixels[::2, ::2] - color).max(axis=2) < _SAME
    across, down = covered.sum(axis=1), covered.sum(axis=0)
    top = np.argmax(across >= 0.25 * across.max())
    return bool(across[top : top + 4].max() > 0.85 * np.count_nonzero(down > 0.5 * down.max()))


def _fringes(pixels: Image, page: Floats) -> Floats | None:
    """A coarse RGB grid with 1 where subpixel text has colors, if there is such text.

    Each stem of a letter is warm on one side and cool on the other, by even steps of its channels.
    """
    red, green, blue = (pixels[..., i].astype(np.int16) for i in range(3))
    first, second = red - green, green - blue
    even = (first * np.sign(second) >= 0) & (np.maximum(abs(first), abs(second)) < _FRINGE_STEP)
    warmth = red - blue
    warm, cool = warmth > _FRINGE_TINT, warmth < -_FRINGE_TINT

    def has(mask: NDArray[np.bool_], *offsets: int) -> NDArray[np.bool_]:
        return np.logical_or.reduce([np.roll(mask, -offset, axis=1) for offset in offsets])

    words = packed(pixels)
    bare, upright = np.abs(green - page[1]) < _AKIN, words == np.roll(words, 2, axis=0)
    bare &= np.abs(warmth - page[0] + page[2]) < GRAY_TINT
    stems = warm & has(cool & even, 1, 2, 3) | cool & has(warm & even, 1, 2, 3)
    stems &= upright & even
    if (stems & has(bare, -1, -2) & has(bare, 2, 3, 4, 5)).sum() < _LEAST_STEMS:
        return None
    around = -3, -2, -1, 1, 2, 3
    fringes = warm & has(cool, *around) | cool & has(warm, *around)
    # The sides of a colored letter are only warmer and cooler than its ink.
    turns = np.abs(warmth - np.roll(warmth, 1, axis=1)) > _FRINGE_TINT
    fringes |= (words == np.roll(words, 1, axis=0)) & turns & has(turns, 1)
    found = pixels[fringes] // _FRINGE_CELL
    cells = np.zeros((256 // _FRINGE_CELL,) * 3, np.float32)
    cells[*found.T] = 1
    return cells
