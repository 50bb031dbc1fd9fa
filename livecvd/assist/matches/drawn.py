"""The matches of a color in a chart or on a page, where a darker shade is another color.

A thin antialiased line has few pixels of its own color, or none, and a translucent fill has none:
they are blends of it with what lies beneath. So the matches of a color are paths that start at it.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from livecvd.assist.matches.overlaps import on_bare_page, overlaps
from livecvd.assist.matches.page import Page
from livecvd.assist.matches.palette import (
    CELL,
    GRAY_TINT,
    ROUNDING,
    SCALE_STEPS,
    distance_to,
    off_path,
    same_hue,
    tint,
)
from livecvd.color.spaces import (
    Floats,
    Planes,
    length,
    linear_rgb_to_srgb,
    smoothstep,
    srgb_to_linear_rgb,
)
from livecvd.frames.formats import Indices

# In code values: a color this near matches fully, and at twice the distance not at all.
_TOLERANCE = 16
_WIDENING = 1.3  # each step of width multiplies the tolerance by this
_MOST_PAGES, _MOST_GROUNDS, _MOST_LETTERINGS = 2, 6, 6
_GROUND_AREA = 0.005  # a fill this large may have a line drawn over it
# A JPEG keeps the lightness of a thin line, but spreads its color: by more in some places.
_JPEG_GAINS = 0.75, 1.3, 1.6
_JPEG_LUMA = np.array([0.299, 0.587, 0.114], np.float32)
_INK_TINT = 40  # a paler thin line may be the soft edge of any
_HAIR = 1.1  # an ink may be this much stronger than the pick, and count as the same
_LETTERING = 130  # code values by which text differs from its fill, on average


@dataclass(frozen=True, eq=False)
class Drawn:
    """An ink, in code values, on a page."""

    ink: Floats
    page: Page

    @classmethod
    def of(cls, picked: Floats, page: Page) -> "Drawn":
        """The pick may be translucent, or the soft edge of a line. Its ink is then the stronger."""
        palette, paper, picked = page.palette, page.beside, on_bare_page(picked, page)
        steps = off_path(palette.fills.T, paper, picked, 0.05, np.inf) < 2 * ROUNDING
        if tint(picked) <= GRAY_TINT or steps.sum() >= SCALE_STEPS:
            return cls(picked, page)
        inks = np.vstack([picked, palette.repeated])
        strength = length((inks - paper).T) / max(float(length(picked - paper)), 1)
        # The pick's rounding grows with the distance that it is carried.
        beyond = off_path(inks.T, paper, picked, 1, np.inf) < 0.6 * ROUNDING * np.minimum(
            strength, 3
        )
        beyond &= strength > _HAIR
        return cls(inks[(strength * beyond).argmax()], page)

    def likeness(self, codes: Planes, wider: int) -> Floats:
        """From 1 for the ink and its blends, to 0 for all other colors."""
        tolerance = _TOLERANCE * _WIDENING**wider
        tolerance = min(tolerance, max(0.4 * float(length(self.ink - self.page.main)), CELL))
        off = self._off_blends(codes)
        like = 1 - smoothstep(off, tolerance, 2 * tolerance)
        own, others = self._sorted
        # Another color of the picture is no match, however near, until the match is widened to it.
        others = others[self._off_tints(others.T) > tolerance / 3 * _WIDENING**wider]
        to_own = distance_to(codes, np.vstack([self.ink, own]))
        near = np.flatnonzero((like > 0) | (to_own < CELL))
        codes, to_own, paper = codes[:, near], to_own[near], self.page.main
        lead = np.full(len(near), np.inf)  # by which a color is nearer to our blends than to theirs
        for other in others:
            lead = np.minimum(lead, off_path(codes, paper, other, least=0.3))
        lead -= np.minimum(off_path(codes, paper, self.ink), off[near])
        to_others = distance_to(codes, others)
        like[near] *= smoothstep(lead, -2, 1) * (to_others > CELL)
        like[near] = np.maximum(like[near], to_own < np.minimum(to_others, CELL))
        return like

    def uncovered(self, codes: Planes) -> tuple[Indices, Floats]:
        """Which colors are the ink's fill mixed with another, and the color of that fill alone."""
        mixed, alone = self._overlaps
        to_mixed = distance_to(codes, mixed)
        near = np.flatnonzero((to_mixed < CELL) & (tint(codes) > GRAY_TINT))
        return near[to_mixed[near] < distance_to(codes[:, near], self._sorted[1])], alone

    def _off_tints(self, codes: Planes) -> Floats:
        """The distance from the ink's blends with the page."""
        ink = self.ink
        nearest = off_path(codes, self.page.beside, ink, 1, _HAIR)
        for page in self.page.colors[:_MOST_PAGES]:
            # Most software blends code values, which is a straight path. Lenses blend light.
            ends = srgb_to_linear_rgb(np.array([ink, page]) / 255)
            shares = np.array([0, 0.1, 0.4, 1], np.float32)[:, None]
            curve = 255 * linear_rgb_to_srgb(ends[0] + shares * (ends[1] - ends[0]))
            off = np.minimum.reduce([off_path(codes, *e) for e in [(ink, page), *pairwise(curve)]])
            # The blends of all inks meet at the page, so the tolerance narrows toward it.
            share = length(codes - page[:, None]) / max(float(length(ink - page)), 1)
            nearest = np.minimum(nearest, off / (0.2 + 0.8 * np.minimum(share, 1)))
        return nearest

    def _off_blends(self, codes: Planes) -> Floats:
        """Also from what it becomes over a large fill, in a JPEG, and under its own lettering."""
        ink, palette, nearest = self.ink, self.page.palette, self._off_tints(codes)
        for fill in palette.colors[palette.areas > _GROUND_AREA][:_MOST_GROUNDS]:
            if length(fill - self.page.main) < 0.6 * length(ink - self.page.main):
                nearest = np.minimum(nearest, 2 * off_path(codes, fill, ink, least=0.45))
        if self.page.is_noisy and distance_to(ink[:, None], palette.fills)[0] > CELL:
            for gain in _JPEG_GAINS:
                luma = _JPEG_LUMA @ ink
                off = off_path(codes, self.page.main, luma + gain * (ink - luma), least=0.4)
                nearest = np.minimum(nearest, 1.3 * off)
        for letters in self._lettering:
            nearest = np.minimum(nearest, off_path(codes, ink, letters))
        return nearest

    @cached_property
    def _lettering(self) -> Floats:
        """Text on a pale fill is often a deep shade of its hue, as in a spreadsheet's cells."""
        palette, page = self.page.palette, self.page.main
        thin = palette.repeated[distance_to(palette.repeated.T, palette.fills) > _TOLERANCE]
        beyond = np.abs((thin - page).mean(axis=1)) - abs((self.ink - page).mean()) > _LETTERING
        letters = thin[same_hue(thin, self.ink) & beyond & (tint(thin.T) > tint(self.ink))]
        return letters[np.argsort(-tint(letters.T))[:_MOST_LETTERINGS]]

    @cached_property
    def _overlaps(self) -> tuple[Floats, Floats]:
        return overlaps(self.ink, self.page)

    @cached_property
    def _sorted(self) -> tuple[Floats, Floats]:
        """The picture's fills that have this ink in them, and its colors that do not."""
        palette, page = self.page.palette, self.page
        colors = palette.colors.T
        own = np.min([off_path(colors, paper, self.ink) for paper in page.colors], 0) < ROUNDING
        own |= distance_to(colors, self._overlaps[0]) < 1
        is_fill, from_page = palette.areas > 0, distance_to(colors, page.colors)
        # In a JPEG or a photograph the pick is not exact, and its own marks may be a little off.
        is_exact = distance_to(self.ink[:, None], palette.repeated)[0] < 1 and not page.is_noisy
        is_ink = (tint(colors) > _INK_TINT) & (self._off_blends(colors) > _TOLERANCE / 2)
        other = ~own & is_exact & (is_fill | is_ink)
        return colors.T[own & is_fill & (from_page > ROUNDING)], colors.T[
            other & (from_page > CELL)
        ]
