"""Finding a translucent fill where it overlaps others, as in area charts and histograms.

A layer whose color on the bare page is `alone` turns what lies beneath it, `under`, into

    alone + (1 - opacity) × (under - page)

Colors also fit this by chance, and a false find is a wrong reading. So the picture must show which
opacity its layers share, and a fill counts only if it borders on the one that lacks the layer.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np
from numpy.typing import NDArray

from livecvd.assist.matches.page import Page
from livecvd.assist.matches.palette import (
    GRAY_TINT,
    ROUNDING,
    SCALE_STEPS,
    distance_to,
    off_path,
    same_hue,
    strongest,
    tint,
)
from livecvd.color.spaces import Floats

Flags = NDArray[np.bool_]

_OPACITIES = np.linspace(0.1, 0.8, 15, dtype=np.float32)
_MOST_LAYERS = 3  # over the one that is sought
_MOST_INKS, _MOST_TINTS = 12, 3
_SWATCH_AREA = 0.002  # the most of the picture that a legend's entry fills
# In code values, in any channel.
_FIT = 1.6  # each layer is rounded
_VEILED = 50  # the most that shows through a legend's ground
_LEAST_STEP = 5  # a layer that changes less than this proves nothing


def overlaps(ink: Floats, page: Page) -> tuple[Floats, Floats]:
    """The fills in which the ink is a translucent layer, and the color of that layer alone."""
    palette = page.palette
    # From here on, colors are differences from the page.
    fills, areas = palette.fills - page.main, palette.areas[palette.areas > 0]
    bare = distance_to(palette.fills.T, page.colors) < ROUNDING
    borders = palette.borders & ~bare & ~bare[:, None]
    alike = same_hue(fills, ink - page.main) & ~bare
    if alike.sum() >= SCALE_STEPS and distance_to(ink[:, None], palette.fills)[0] < ROUNDING:
        borders &= ~(alike & alike[:, None])  # the steps of a scale add up like layers
    best, found, layer = 0.0, np.zeros(len(fills), bool), ink
    colors = palette.repeated
    thin = (tint(colors.T) > 4 * GRAY_TINT) & (distance_to(colors.T, palette.fills) > ROUNDING)
    inks = np.vstack([ink, strongest(colors[thin], page.main, _MOST_INKS)]) - page.main
    for alone, opacity in _layers(inks, page, fills, borders):
        # Another series' layer may be nowhere alone either, but its line gives it away.
        others = np.vstack([fills, opacity * inks[1:]])
        own = _with_layer(fills, borders, others, alone, opacity) & ~bare
        # By the root of the area, several fills that fit outweigh one large one.
        if (score := float(np.sqrt(areas[own]).sum())) > best:
            best, found, layer = score, own, page.main + alone
    return palette.fills[found], layer


def on_bare_page(picked: Floats, page: Page) -> Floats:
    """A legend's own ground is often translucent, and the plot then tints a translucent swatch."""
    fills, areas = page.palette.fills, page.palette.areas[page.palette.areas > 0]
    swatch = _fits(fills, picked[None])[:, 0]
    if not swatch.any() or areas[swatch].sum() > _SWATCH_AREA:
        return picked
    tints = fills[page.palette.borders[swatch].any(axis=0)] - page.main
    tints = tints[np.abs(tints).max(axis=1) < _VEILED]
    untinted = picked - ((1 - _OPACITIES)[:, None, None] * tints).reshape(-1, 3)
    plotted = _fits(fills, untinted).any(axis=1) & (areas > _SWATCH_AREA)
    return fills[(areas * plotted).argmax()] if plotted.any() else picked


def _layers(
    inks: Floats, page: Page, fills: Floats, borders: Flags
) -> Iterator[tuple[Floats, float]]:
    """What the layer of the first ink could be: its color alone, and its opacity."""
    # An opaque line or swatch beside its own tint shows the opacity. Failing ours, another's does.
    tinted = np.array([_fits(fills, opacity * inks).any(axis=0) for opacity in _OPACITIES])
    counts = tinted[:, 0] if tinted[:, 0].any() else tinted.sum(axis=1)
    for opacity in _OPACITIES[counts >= max(counts.max() / 2, 1)]:
        yield opacity * inks[0], opacity
    # A swatch may be translucent itself. Then an overlap that borders on both its layers shows it.
    # If it has an outline, that was taken for the ink, and the layer is one of its tints.
    tints = fills[off_path(fills.T, 0 * inks[0], inks[0], least=0.2) < ROUNDING][:_MOST_TINTS]
    swatches = [(inks[0], beneath) for beneath in page.colors[:2]]
    swatches += [(each, page.main) for each in tints]
    for opacity, (swatch, beneath) in product(_OPACITIES, swatches):
        through = 1 - opacity
        alone = swatch + through * (page.main - beneath)
        opaque = page.main + np.vstack([alone, fills]) / opacity
        possible = (np.abs(opaque - 127.5) < 127.5 + _FIT / opacity).all(axis=1)
        mixed = _fits(fills, alone + through * fills) | _fits(fills, fills + through * alone)
        mixed &= borders & possible[1:] & ~same_hue(fills, alone) & (tint(fills.T) > GRAY_TINT)
        is_alone = _fits(fills, alone[None])[:, 0]
        # So does the way in which the layer changes from the legend's page to the plot's.
        changes = is_alone.any() and np.abs(alone - swatch).max() > 2 * _FIT
        if possible[0] and (changes or (mixed.any(axis=1) & borders[is_alone]).any()):
            yield alone, opacity


def _with_layer(
    fills: Floats, borders: Flags, others: Floats, alone: Floats, opacity: float
) -> Flags:
    through = 1 - opacity
    borders = borders & (np.abs(fills[:, None] - fills).max(axis=2) >= _LEAST_STEP)
    uppermost = _fits(fills, alone + through * fills)
    lowest = [_fits(fills, fills + through**n * alone) for n in range(1, _MOST_LAYERS + 1)]
    found = (np.logical_or.reduce([uppermost, *lowest]) & borders).any(axis=1)
    found |= _fits(fills, alone[None])[:, 0]
    for under in others:  # between two others
        pairs = _fits(fills, others + through * under).any(axis=1)
        between = _fits(fills, fills[pairs] + through * (alone - opacity * under))
        found |= (between & borders[:, pairs]).any(axis=1)
    for _ in range(_MOST_LAYERS - 1):
        for known in np.flatnonzero(found):  # with one more layer on top, or beneath two
            more = np.vstack([others + through * fills[known], fills[known] + through**2 * others])
            found |= _fits(fills, more).any(axis=1) & borders[known]
    return found


def _fits(fills: Floats, expected: Floats) -> Flags:
    """Whether each fill, by rows, is each of the expected colors."""
    return np.abs(fills[:, None] - expected).max(axis=2) < _FIT
