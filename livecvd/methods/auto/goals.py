"""What one region asks of the map: the targets and weights of the cost's terms (docs/auto.md).

Distances are in uniform coordinates, and so near CIEDE2000.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from livecvd.color.deficiencies import RED_GREEN
from livecvd.color.spaces import Floats, smoothstep
from livecvd.frames.sampling import Sample
from livecvd.methods.auto import field
from livecvd.methods.auto.census import Census
from livecvd.methods.auto.eye import Eye, Views
from livecvd.methods.auto.neighbors import colorful_neighbors, link_goals, page_contrast
from livecvd.methods.auto.pairs import Aims, pair_goals
from livecvd.methods.auto.palette import Palette, survey_palette

_LEAST, _MORE_IF_DRAWN = 14, 6  # merging sets in under this distance
# Marks' added weight in merging: this much if all else is pictures, and this much in any case.
_MARKS, _MARKS_ALONE = 35, 1.75
_FEW_MARKS = 14  # many more than this are the steps of a gradient, and count for less
_FILL = 50  # change: the added weight of a drawn color that fills the region, as a page does
# A mosaic is read by color alone, so its colors may change more, and should part farther.
_MOSAIC_FREEDOM, _MOSAIC_CAP = 3.5, 60
_GAMUT = 1500
_PAGE_AREA = 0.25  # the share of the region from which a color counts as the page


class _Weights(NamedTuple):
    """The constants that depend on the type of deficiency. The first two are as in `Aims`."""

    boost: float
    alike: float
    change: float  # it gives all three types about the same mean change
    skin: float  # known: the weight of skin and hair


# A red-green plate's figure is faint, and its dots have the color of skin.
_WEIGHTS = {
    "protan": _Weights(boost=58, alike=30, change=4.5, skin=0.06),
    "deutan": _Weights(boost=58, alike=30, change=3.0, skin=0.015),
    "tritan": _Weights(boost=36, alike=12, change=0.38, skin=0.028),
}

# Skin from light to dark, flushed and sallow, then fair and brown hair.
_SKIN_AND_HAIR = (
    *((245, 228, 212), (238, 215, 185), (235, 185, 165), (212, 180, 145), (200, 145, 125)),
    *((165, 120, 90), (125, 85, 65), (85, 58, 46), (205, 175, 115), (140, 110, 70)),
)
# These are known by their color too. Limits keep their chroma, which the gamut would take from them
# if their lightness moved far.
_BLUES_AND_YELLOWS = (0, 0, 128), (0, 0, 238), (255, 255, 0), (255, 241, 118)
_KNOWN_CODES = np.array(_SKIN_AND_HAIR + _BLUES_AND_YELLOWS, np.uint8).T
_BLUE_AND_YELLOW_WEIGHT = 0.005
# A page may at any time show a red and a green too small or too new to have been counted. These
# stand for them, as links whose detail is to be kept.
_REDS = (220, 53, 69), (200, 60, 50), (244, 67, 54), (207, 34, 46)
_GREENS = (64, 140, 50), (70, 135, 55), (76, 175, 80), (26, 127, 55)
_SIGNAL_CODES = np.array([_REDS, _GREENS], np.uint8).transpose(2, 0, 1)
_SIGNALS, _SIGNALS_APART = 0.2, 22


@dataclass(frozen=True)
class Goals:
    """The points are the palette, the known colors, the links' first ends and their second ends.

    The arrays for the cost are contiguous float32.
    """

    located: Floats  # the points, as from `field.located`
    # 10 × points: the weights of change, known and gamut; the least and the most L* that keep
    # contrast with the page, and their weight; the weight of steadiness, and the shift to hold (3).
    points: Floats
    # 5 × palette × palette: the distance wanted, the least that will do, and the most; the weight
    # of separation and cohesion, and that of merging. All are 0 from the diagonal up.
    pairs: Floats
    # 4 × links, which join neighboring pixels, the lighter first: the distance to keep and the
    # weight of detail, then the difference in L* to keep and the weight of contrast.
    links: Floats
    lightens: bool  # whether lightness is to rise with hidden chroma, or to fall
    drawn: float  # the share of the region that is on a page
    palette: Palette


def survey(sample: Sample, census: Census, eye: Eye) -> Goals:
    palette, ends = survey_palette(sample, census, eye), colorful_neighbors(sample, census)
    drawn, weights = float(palette.areas @ palette.on_page), _WEIGHTS[eye.deficiency]
    signals = len(_REDS) if drawn and eye.deficiency in RED_GREEN else 0
    ends = np.concatenate([_SIGNAL_CODES[..., :signals], ends], axis=2).reshape(3, -1)
    count = len(palette.weights)
    linked = count + _KNOWN_CODES.shape[1]
    views = eye.views(np.hstack([palette.srgb, np.hstack([_KNOWN_CODES, ends]) / np.float32(255)]))
    links = link_goals(views.ends_in_order(linked))
    links[:, :signals] = np.array([[_SIGNALS_APART], [_SIGNALS * drawn], [0], [0]])

    page = palette.areas.argmax()
    page_area, page_lightness = palette.areas[page], views.lightness[page : page + 1]
    marks = palette.marks * smoothstep(page_area, _PAGE_AREA, 2 * _PAGE_AREA)
    marks /= _FEW_MARKS + marks.sum() ** 2 / _FEW_MARKS
    points = np.zeros((10, len(views.lightness)), np.float32)
    change, known, gamut = points[:3]
    fill = 1 + _FILL * palette.areas**2 * palette.on_page
    change[:count] = weights.change * palette.areas * fill
    change /= 1 + _MOSAIC_FREEDOM * palette.mosaic
    known[count:linked], gamut[:count] = weights.skin, _GAMUT * palette.weights
    known[count + len(_SKIN_AND_HAIR) : linked] = _BLUE_AND_YELLOW_WEIGHT * (
        eye.deficiency in RED_GREEN
    )
    if as_page := smoothstep(page_area, 0.1, 0.4):
        as_text = as_page * (palette.weights + marks)
        points[3:6, :count] = page_contrast(views.lightness[:count], page_lightness, as_text)
    pairs = _pairs(views, palette, marks, drawn, weights)
    # Red, or a tritan's yellow, moves away from a page. A protan sees red too dark already.
    lightens = page_lightness[0] < 50 if page_area > _PAGE_AREA else eye.deficiency != "deutan"
    located = field.located(views.opponent, eye.deficiency)
    return Goals(located, points, pairs, links, bool(lightens), drawn, palette)


def _pairs(
    views: Views, palette: Palette, marks: Floats, drawn: float, weights: _Weights
) -> Floats:
    aims = Aims(
        noise=4.5,
        clear=9.5,
        share=0.55,
        boost=weights.boost,
        cap=28,
        cap_if_lost=_MOSAIC_CAP * palette.mosaic,
        pale_gain=0.55 * drawn,  # for a diff's pale bands
        least=_LEAST + _MORE_IF_DRAWN * drawn,
        alike=weights.alike,
        merging=3.6,
    )
    marks, count = marks * np.sqrt(_MARKS * palette.pictured + _MARKS_ALONE), len(marks)
    return pair_goals(
        aims, views.normal[:, :count], views.viewed[:, :count], palette.weights, marks
    )
