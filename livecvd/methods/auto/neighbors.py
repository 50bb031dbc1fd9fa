"""Goals between neighbors: two pixels side by side, or a color and the page that it is on."""

import numpy as np

from livecvd.color.difference import FLARE
from livecvd.color.spaces import (
    Floats,
    length,
    lightness_to_luminance,
    luminance_to_lightness,
)
from livecvd.frames.formats import Bytes, Indices
from livecvd.frames.sampling import Sample, neighbors
from livecvd.methods.auto.census import Census, steps
from livecvd.methods.auto.eye import Views

_CANDIDATES, _RADIUS = 600, 3
_LINKS = 48
_COLORFUL = 16  # code values between a pixel's highest and lowest channel
_LEAST_STEP = 16  # code values between neighbors, below which there is no detail to keep
_LEAST_EDGE = 15  # L*
_DETAIL = 150
_CONTRAST, _EDGE_CONTRAST = 60, 10  # with the page, and with a neighbor


def colorful_neighbors(sample: Sample, census: Census) -> Bytes:
    """3 × 2 × n code values."""
    codes = census.codes
    colorful = np.flatnonzero(census.chroma > _COLORFUL)
    chosen = _thinned(colorful, _CANDIDATES)
    first = codes.take(chosen, axis=1)
    second = sample.codes(neighbors(census.region, census.places.among(chosen), _RADIUS))
    kept = _thinned(np.flatnonzero(steps(first, second) >= _LEAST_STEP), _LINKS)
    return np.stack([first, second], axis=1)[..., kept]


def _thinned(indices: Indices, most: int) -> Indices:
    return indices if len(indices) <= most else indices[np.arange(most) * len(indices) // most]


def link_goals(ends: Views) -> Floats:
    """For 2 × n colors, the lighter end first: see `Goals.links`."""
    lighter, darker = lightness = ends.lightness
    was = length(ends.viewed[:, 0] - ends.viewed[:, 1])
    edge = _least_gap(lightness, lightness[::-1]).max(axis=0)  # either end may be the ink
    each = 2 / max(2 * len(was), _LINKS)  # a few stray pairs do not get the weight of all
    detail = np.interp(was, (0, 20, 50), (0, 17, 33)), _DETAIL * each / (was + 5)
    contrast = edge, _EDGE_CONTRAST * each * (lighter - darker > _LEAST_EDGE)
    return np.array([*detail, *contrast], np.float32)


def page_contrast(lightness: Floats, page: Floats, weights: Floats) -> tuple[Floats, ...]:
    """Any color may be text on the page: its least and its most L*, and the weight of those."""
    gap, lighter = _least_gap(lightness, page), lightness > page
    weights = _CONTRAST * weights * (np.abs(lightness - page) > _LEAST_EDGE)
    return np.where(lighter, page + gap, 0), np.where(lighter, 100, page - gap), weights


def _least_gap(ink: Floats, page: Floats) -> Floats:
    """The least difference in L* that keeps most of an ink's contrast, or else ample contrast."""
    of_ink, of_page = lightness_to_luminance(ink) + FLARE, lightness_to_luminance(page) + FLARE
    ratio = of_ink / of_page
    kept = np.where(ratio > 1, np.minimum(0.95 * ratio, 5), np.maximum(ratio / 0.95, 1 / 5))
    by_ratio = np.abs(luminance_to_lightness(kept * of_page - FLARE) - page)
    return np.maximum(by_ratio, np.minimum(0.85 * np.abs(ink - page), 50))
