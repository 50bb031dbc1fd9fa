"""What one region asks of the map: the targets and weights of the cost's terms (docs/auto.md).

Distances are in uniform coordinates, and so near CIEDE2000.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from livecvd.color.deficiencies import RED_GREEN
from livecvd.color.spaces import Colors, Floats, Planes, smoothstep
from livecvd.frames.formats import Indices
from livecvd.frames.sampling import Sample
from livecvd.methods.auto import field
from livecvd.methods.auto.census import Census, cells_of
from livecvd.methods.auto.eye import Eye, uniform
from livecvd.methods.auto.neighbors import colorful_neighbors, link_goals, page_contrast
from livecvd.methods.auto.palette import Palette, survey_palette

# Separation: two colors should look this share of normal vision's distance apart, up to a cap.
_SHARE = 0.55
_CAP = 28
_NOISE, _CLEAR = 4.5, 9.5  # a confused pair's boost comes in between these distances
# Merging: falling under this distance costs far more.
_LEAST = 14
_MORE_IF_DRAWN = 4.5
_PALE_GAIN = 0.55  # a diff's pale bands must end farther apart than normal vision has them
_MERGING = 3.6
_MARKS = 35  # the added weight of two marks, if all else is pictures
_FEW_MARKS = 14  # many more than this are the steps of a gradient, and count for less
_MERGED = 11  # two marks nearer than this look alike
# Cohesion: two colors that are alike may part this much more than they were, or as was asked.
_LOOSENESS = 1.1
# Change.
# A mosaic is read by color alone, so its colors may change more, and should part farther.
_MOSAIC_FREEDOM = 3.5
_MOSAIC_CAP = 60
_FILL = 8  # a color that fills the region, as a page does, has this much more weight
_GAMUT = 1500
_STEADINESS = 60
_PAGE_AREA = 0.25  # the share of the region from which a color counts as the page


class _Weights(NamedTuple):
    """The constants that depend on the type of deficiency."""

    boost: float  # separation: the distance added for a pair that is wholly lost
    alike: float  # cohesion: holds for pairs that are nearer than this to normal vision
    change: float  # it gives all three types about the same mean change
    skin: float


# A red-green plate's figure is faint, and its dots have the color of skin.
_WEIGHTS = {
    "protan": _Weights(boost=58, alike=30, change=4.3, skin=0.045),
    "deutan": _Weights(boost=58, alike=30, change=3.0, skin=0.015),
    "tritan": _Weights(boost=28, alike=12, change=0.42, skin=0.05),
}

# Skin from light to dark, flushed and sallow, then fair and brown hair.
_SKIN_AND_HAIR = (
    *((245, 228, 212), (238, 215, 185), (235, 185, 165), (212, 180, 145), (200, 145, 125)),
    *((165, 120, 90), (125, 85, 65), (85, 58, 46), (205, 175, 115), (140, 110, 70)),
)
_SKIN_CODES = np.array(_SKIN_AND_HAIR, np.uint8).T
# A page may at any time show a red and a green too small or too new to have been counted. These
# stand for them, as links whose detail is to be kept.
_REDS = (220, 53, 69), (200, 60, 50), (244, 67, 54), (207, 34, 46)
_GREENS = (64, 140, 50), (70, 135, 55), (76, 175, 80), (26, 127, 55)
_SIGNAL_CODES = np.array([_REDS, _GREENS], np.uint8).transpose(2, 0, 1)
_SIGNALS_APART = 22
_SIGNALS = 0.12


@dataclass(frozen=True)
class Goals:
    """The points are the palette, skin and hair, the links' first ends and their second ends.

    The arrays for the cost are contiguous float32.
    """

    located: Floats  # the points, as from `field.located`
    # 10 × points: the weights of change, skin and gamut; the least and the most L* that keep
    # contrast with the page, and their weight; the weight of steadiness, and the shift to hold (3).
    points: Floats
    # 5 × palette × palette: the distance wanted, the least that will do, and the most; the weight
    # of separation and cohesion, and that of merging, which are 0 from the diagonal up.
    pairs: Floats
    # 4 × links, which join neighboring pixels, the lighter first: the distance to keep and the
    # weight of detail, then the difference in L* to keep and the weight of contrast.
    links: Floats
    lightens: bool  # whether lightness is to rise with hidden chroma, or to fall
    drawn: float  # the share of the region that is on a page
    palette: Palette

    def merged(self, slopes: Floats, eye: Eye) -> int:
        """How many pairs of marks should be distinct, and are not."""
        marks = np.flatnonzero(self.palette.marks)
        if len(marks) < 2:
            return 0
        located = self.located[:, marks]
        moved = eye.linear_rgb(located[3:6] + field.shifts(located, slopes))
        apart = _distances(uniform(eye.viewer.lab(moved.clip(0, 1))))
        return np.count_nonzero((self.pairs[1][np.ix_(marks, marks)] >= _LEAST) & (apart < _MERGED))

    def hold(self, slopes: Floats, held: Floats) -> None:
        """Enter the drawn colors' shifts in `held`, 3 × cells, where it still has NaN."""
        drawn, cells = self._drawn_cells()
        new = np.isnan(held[0, cells])
        if new.any():
            held[:, cells[new]] = field.shifts(self.located[:, drawn[new]], slopes)

    def holding(self, held: Floats) -> "Goals":
        """With the term of steadiness, for the colors that have a shift in `held`."""
        (drawn, cells), points, palette = self._drawn_cells(), self.points.copy(), self.palette
        known = ~np.isnan(held[0, cells])
        weights = np.maximum(palette.marks / _FEW_MARKS, palette.weights) * palette.on_page
        points[6, drawn[known]] = _STEADINESS * self.drawn * weights[drawn[known]]
        points[7:, drawn[known]] = held[:, cells[known]]
        return replace(self, points=points)

    def _drawn_cells(self) -> tuple[Indices, Indices]:
        drawn = np.flatnonzero(self.palette.on_page)
        return drawn, cells_of((255 * self.palette.srgb[:, drawn] + 0.5).astype(np.uint8))


def survey(sample: Sample, census: Census, eye: Eye) -> Goals:
    palette, ends = survey_palette(sample, census), colorful_neighbors(sample, census)
    drawn, weights = float(palette.areas @ palette.on_page), _WEIGHTS[eye.deficiency]
    signals = len(_REDS) if drawn and eye.deficiency in RED_GREEN else 0
    ends = np.concatenate([_SIGNAL_CODES[..., :signals], ends], axis=2).reshape(3, -1)
    count = len(palette.weights)
    linked = count + len(_SKIN_AND_HAIR)
    colors = Colors(np.hstack([palette.srgb, np.hstack([_SKIN_CODES, ends]) / np.float32(255)]))
    seen = eye.viewer.lab(colors.linear_rgb)
    normal, as_seen = uniform(np.stack([colors.lab, seen], axis=1)).swapaxes(0, 1)
    views = np.vstack([eye.opponent(colors.linear_rgb), as_seen, seen[:1]])
    at_ends = views[:, linked:].reshape(len(views), 2, -1)
    at_ends[:] = np.where(at_ends[-1, 0] >= at_ends[-1, 1], at_ends, at_ends[:, ::-1])
    links = link_goals(at_ends[3:6], at_ends[-1])
    links[:, :signals] = np.array([[_SIGNALS_APART], [_SIGNALS * drawn], [0], [0]])

    page = palette.areas.argmax()
    page_area, page_lightness = palette.areas[page], seen[0, page : page + 1]
    marks = palette.marks * smoothstep(page_area, _PAGE_AREA, 2 * _PAGE_AREA)
    marks /= _FEW_MARKS + marks.sum() ** 2 / _FEW_MARKS
    points = np.zeros((10, views.shape[1]), np.float32)
    change, skin, gamut = points[:3]
    change[:count] = weights.change * palette.areas * (1 + _FILL * palette.areas * palette.on_page)
    change /= 1 + _MOSAIC_FREEDOM * palette.mosaic
    skin[count:linked], gamut[:count] = weights.skin, _GAMUT * palette.weights
    as_text = smoothstep(page_area, 0.1, 0.4) * (palette.weights + marks)
    points[3:6, :count] = page_contrast(seen[0, :count], page_lightness, as_text)
    pairs = _pair_goals(normal[:, :count], as_seen[:, :count], palette, marks, drawn, weights)
    # Red, or a tritan's yellow, moves away from a page. A protan sees red too dark already.
    lightens = page_lightness[0] < 50 if page_area > _PAGE_AREA else eye.deficiency != "deutan"
    located = field.located(views[:3], eye.deficiency)
    return Goals(located, points, pairs, links, bool(lightens), drawn, palette)


def _pair_goals(
    normal: Planes, seen: Planes, palette: Palette, marks: Floats, drawn: float, weights: _Weights
) -> Floats:
    full, was = _distances(normal), _distances(seen)
    wanted, least, most, separation, merging = goals = np.empty((5, *full.shape), np.float32)
    clearness = ((full - _NOISE) / (_CLEAR - _NOISE)).clip(0, 1)
    lost = np.maximum(full - was, 0) / (full + 1) * clearness
    cap = _CAP + _MOSAIC_CAP * palette.mosaic * lost
    np.minimum(_SHARE * full + weights.boost * lost, cap, out=wanted)
    pale = full * (1 + _PALE_GAIN * drawn * np.minimum(3 * lost, 1))
    np.minimum(pale, _LEAST + _MORE_IF_DRAWN * drawn, out=least)
    unlike = 1 + 4 * np.maximum(full - weights.alike, 0)
    np.add(np.maximum(np.maximum(wanted, least), _LOOSENESS * was), unlike, out=most)
    below = 2 * np.tri(len(marks), k=-1, dtype=np.float32)
    pictured = palette.weights @ (1 - palette.on_page)
    np.multiply(np.outer(palette.weights, palette.weights), below, out=separation)
    merging[:] = _MERGING * (separation + np.outer(_MARKS * pictured * marks, marks) * below)
    return goals


def _distances(colors: Planes) -> Floats:
    squares = np.square(colors).sum(axis=0)
    return np.sqrt(np.abs(squares + squares[:, None] - 2 * colors.T @ colors))
