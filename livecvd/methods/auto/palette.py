"""A region's colors, few enough to compare all pairs, and weighted so that small marks count."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from livecvd.color.spaces import Floats, Planes, length, smoothstep
from livecvd.frames.sampling import Sample, moved
from livecvd.methods.auto import native
from livecvd.methods.auto.census import CELLS, DRAWN, PICTURE, Census, steps, tally
from livecvd.methods.auto.eye import Eye

_SIZE = 104
_BLEND = 2  # a third layer, for what is drawn but not solid: thin text, and antialiased edges
_BLEND_SHARE = 0.5  # so that blends do not outvote the mark that they border
_SOLID_STEP = 6  # code values, which allows for compression
_SIDES = np.array([[0, 0, -1, 1], [-1, 1, 0, 0]])[..., None]  # left, right, up and down
_AMPLE_AREA = 0.005  # beyond this a color gains little weight, so scrolling changes little
_VIVID = 30  # the uniform chroma that doubles a weight: thin text is mostly paler than its ink
_SOLID_PULL = 10
_MARK_PIXELS = 80  # of one solid color, which make half a mark
# In code values: paper's darkest channel, the spread of ink's channels, and a gap's over its ink's.
_PAPER, _INK, _GAP = 160, 14, 30
_GAPS = 0.018, 0.034  # for each point of ink: text and photographs have fewer, and plates more
_PAPER_SHARE = 0.12, 0.25  # highlights in a photograph cover less


@dataclass(frozen=True)
class Palette:
    srgb: Planes
    weights: Floats  # how much each color matters; they sum to 1, as the areas do
    areas: Floats
    on_page: Floats  # the share of each that is drawn, and not in a picture
    marks: Floats  # how surely each is the color of a line, dot or fill, from 0 to 1
    mosaic: float  # how surely they are crowded dots on paper, as in a plate or a dot map

    @property
    def pictured(self) -> float:
        """The share of the weight that is not drawn."""
        return float(self.weights @ (1 - self.on_page))


def survey_palette(sample: Sample, census: Census, eye: Eye) -> Palette:
    sums = _with_blends_apart(sample, census)
    cells = np.flatnonzero(sums[:, 0] > 0)
    sums, layers = sums.take(cells, axis=0).T.astype(np.float32, order="C"), cells // CELLS
    points, srgb = sums[0], sums[1:] / (255 * sums[0])
    total = points.sum()
    presence = np.where(layers == _BLEND, _BLEND_SHARE * points, points)
    weights = np.sqrt(presence / (1 + presence / (_AMPLE_AREA * total)))
    places = eye.views(srgb).normal
    weights *= 1 + length(places[1:]) / _VIVID
    owners = _group(places, weights, min(_SIZE, len(weights)))
    # A group's solid cells all but decide its color, so that a chart's stay exact.
    solid = points * (layers == DRAWN)
    pull = weights * weights * (1 + _SOLID_PULL * (layers == DRAWN))
    parts = pull, weights, points, points * (layers != PICTURE), solid, *srgb * pull
    sums = np.array([np.bincount(owners, part) for part in parts], np.float32)
    pull, weights, points, drawn, solid, *tinted = sums[:, sums[0] > 0]
    marks = solid / (solid + _MARK_PIXELS / census.stride)
    shares = weights / weights.sum(), points / total, drawn / points
    return Palette(np.array(tinted) / pull, *shares, marks, _mosaic(census))


def _mosaic(census: Census) -> float:
    """Counts the points of paper that lie between unlike inks, with more ink beyond those."""
    codes, darkest = census.codes, census.darkest
    paper = darkest >= _PAPER
    if not (on_paper := smoothstep(np.array(np.count_nonzero(paper) / len(paper)), *_PAPER_SHARE)):
        return 0.0
    ink = (census.chroma > _INK) & ~paper
    gaps = 2 + np.flatnonzero(paper[2:-2] & ink[:-4] & ink[1:-3] & ink[3:-1] & ink[4:])
    clear = darkest[gaps] - np.maximum(darkest[gaps - 1], darkest[gaps + 1]) > _GAP
    unlike = steps(codes.take(gaps - 1, axis=1), codes.take(gaps + 1, axis=1)) > 2 * _SOLID_STEP
    share = (clear & unlike).sum() / (np.count_nonzero(ink) + 50)  # a few points prove nothing
    return float(smoothstep(share, *_GAPS) * on_paper)


def _with_blends_apart(sample: Sample, census: Census) -> NDArray[np.intc]:
    """A solid point has the color of a pixel beside it, and of one over or under it.

    To save time, so has one that equals the points on both sides, or a gray one that equals either.
    """
    if not census.has_page:
        return census.sums
    codes, layers = census.codes, census.layers.copy()
    red, green, blue = codes[:, 1:] != codes[:, :-1]
    differs, doubtful = red | green | blue, layers.view(bool) & (census.chroma > _SOLID_STEP)
    doubtful[1:-1] |= differs[1:] & differs[:-1] & layers[1:-1].view(bool)
    details = 1 + np.flatnonzero((differs[1:] | differs[:-1]) & doubtful[1:-1])
    around = sample.codes(moved(census.region, census.places.among(details), *_SIDES))
    centers = codes.take(details, axis=1)[:, None]
    left, right, up, down = steps(around.reshape(3, 4, -1), centers) <= _SOLID_STEP
    layers[details[~((left | right) & (up | down))]] = _BLEND
    return tally(codes, layers, 3)


def _group(colors: Planes, weights: Floats, groups: int) -> NDArray[np.intc]:
    if not native.BUILT:
        return _group_in_numpy(colors, weights, groups)
    owners = np.zeros(len(weights), np.intc)
    native.analysis.group(colors, weights, groups, owners, native.AVX2)
    return owners


def _group_in_numpy(colors: Planes, weights: Floats, groups: int) -> NDArray[np.intc]:
    """Each color's group. The next group starts at the color that is worst served so far."""
    owners, nearest = np.zeros(len(weights), np.intc), np.full(len(weights), 1e9, np.float32)
    need = weights
    for group in range(groups):
        gaps = np.square(colors - colors[:, need.argmax(), None]).sum(axis=0)
        owners[gaps < nearest] = group
        nearest = np.minimum(gaps, nearest)
        need = nearest * weights
    return owners
