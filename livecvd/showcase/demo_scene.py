"""The built-in scene: things that one kind of dichromat cannot read, as a function of time.

The first shot has a number plate, a line chart and a branch. A cut leads to the tree itself, where
only color tells ripe fruit from unripe fruit and leaves.
"""

import math

import cv2
import numpy as np
import PIL.Image
from PIL import ImageDraw

from livecvd.assist.plates import confused_pair, number_plate
from livecvd.color.spaces import Floats, Image, linear_rgb_to_srgb, to_pixels
from livecvd.frames.captions import font

WIDTH, HEIGHT = 640, 360
CUT, DURATION = 3.5, 6.0  # seconds

# Left, top, width and height of the first shot's parts.
PLATE, CHART, BRANCH = (12, 14, 332, 332), (360, 12, 268, 160), (360, 184, 268, 164)

# The colors in the middle of each confused pair: plate, two pairs of chart lines, and tree.
_MIDDLES = {
    "protan": ((190, 160, 90), (150, 115, 45), (120, 105, 225), (150, 120, 45)),
    "deutan": ((200, 170, 95), (165, 125, 45), (120, 115, 220), (170, 130, 45)),
    "tritan": ((170, 185, 170), (50, 150, 160), (235, 120, 130), (135, 150, 130)),
}
_SERIES = ("North", "South", "East", "West")
_PAGE = 250
_FINE = 3  # shapes are drawn this many times larger and then reduced, which smooths their edges
_CHART_SPEED, _PAN_SPEED = 30, 36  # pixels a second
_LEGEND_WIDTH = 74
_TREE_WIDTH = WIDTH + 120

Pair = tuple[Floats, Floats]


class DemoScene:
    """`scene(time)` is the frame at a time from 0 to `DURATION` seconds; it repeats after that."""

    def __init__(self, deficiency: str, model: str = "brettel") -> None:
        plate, warm, cool, tree = _MIDDLES[deficiency]

        def pair(middle: tuple[int, int, int], share: float) -> Pair:
            return confused_pair(middle, deficiency, share, model)

        fine = number_plate("74", pair(plate, 0.75), size=2 * PLATE[2], page=_PAGE).image
        self._plate = np.asarray(PIL.Image.fromarray(fine).reduce(2))
        inks = [_ink(color) for color in (*pair(warm, 0.9), *pair(cool, 0.8))]
        self._curves, self._legend = _curves(inks), _legend(inks)
        self._tree = _tree(pair(tree, 0.9))
        self._branch = self._tree.resize((_TREE_WIDTH * 2 // 3, HEIGHT * 2 // 3))

    def __call__(self, time: float) -> Image:
        time %= DURATION
        if time >= CUT:
            left = _TREE_WIDTH - WIDTH - _PAN_SPEED * (time - CUT)
            return np.array(_window(self._tree, left, 0, WIDTH, HEIGHT))
        page = PIL.Image.new("RGB", (WIDTH, HEIGHT), (_PAGE,) * 3)
        page.paste(_tilted(self._plate, 6 * math.sin(math.tau * time / CUT)), PLATE[:2])
        left, top, width, height = CHART
        plot_width = width - _LEGEND_WIDTH
        page.paste(_window(self._curves, _CHART_SPEED * time, 0, plot_width, height), (left, top))
        page.paste(self._legend, (left + plot_width, top))
        page.paste(_window(self._branch, 40 + _PAN_SPEED * time / 2, 40, *BRANCH[2:]), BRANCH[:2])
        return np.array(page)


def _ink(linear_rgb: Floats) -> tuple[int, ...]:
    return tuple(to_pixels(linear_rgb_to_srgb(linear_rgb)).tolist())


def _tilted(square: Image, degrees: float) -> PIL.Image.Image:
    side = len(square)
    turn = cv2.getRotationMatrix2D(((side - 1) / 2,) * 2, degrees, 1)
    return PIL.Image.fromarray(
        cv2.warpAffine(square, turn, (side, side), flags=cv2.INTER_CUBIC, borderValue=(_PAGE,) * 3)
    )


def _window(
    picture: PIL.Image.Image, left: float, top: float, width: int, height: int
) -> PIL.Image.Image:
    """Crop at a fraction of a pixel, so that slow motion is smooth."""
    box = left, top, left + width, top + height
    return picture.resize((width, height), PIL.Image.Resampling.BICUBIC, box)


def _canvas(
    width: int, height: int, color: tuple[int, ...]
) -> tuple[PIL.Image.Image, ImageDraw.ImageDraw]:
    picture = PIL.Image.new("RGB", (width * _FINE, height * _FINE), color)
    return picture, ImageDraw.Draw(picture)


def _curves(inks: list[tuple[int, ...]]) -> PIL.Image.Image:
    picture, draw = _canvas(CHART[2] + round(_CHART_SPEED * CUT), CHART[3], (_PAGE,) * 3)
    for y in np.linspace(_FINE, picture.height - 2 * _FINE, 6):
        draw.line((0, y, picture.width, y), (215, 215, 215), _FINE)
    x = np.linspace(0, picture.width, 160)
    turn = x / _FINE / 45
    for index, ink in enumerate(inks):
        level = 0.38 if index < 2 else 0.64
        swing = 0.2 * np.sin(turn * (1 + 0.17 * index) + 2.6 * index)
        y = (level + swing + 0.07 * np.sin(2.7 * turn + 4 * index)) * picture.height
        draw.line(np.column_stack([x, y]).ravel().tolist(), ink, 4 * _FINE, joint="curve")
    return picture.reduce(_FINE)


def _legend(inks: list[tuple[int, ...]]) -> PIL.Image.Image:
    picture, draw = _canvas(_LEGEND_WIDTH, CHART[3], (_PAGE,) * 3)
    for index, (name, ink) in enumerate(zip(_SERIES, inks, strict=True)):
        y = (38 + 28 * index) * _FINE
        draw.rounded_rectangle((8 * _FINE, y - 7 * _FINE, 22 * _FINE, y + 7 * _FINE), 9, ink)
        draw.text((28 * _FINE, y), name, (40, 40, 40), font(16 * _FINE), anchor="lm")
    return picture.reduce(_FINE)


def _tree(colors: Pair) -> PIL.Image.Image:
    """Shade only scales a color and gloss only adds white, so the pair stays confused."""
    ripe, green = colors
    rng = np.random.default_rng(5)
    picture, draw = _canvas(_TREE_WIDTH, HEIGHT, _ink(0.08 * green))

    def leaves(count: int, dimmest: float, brightest: float) -> None:
        for shade in np.geomspace(dimmest, brightest, count):
            stem = complex(*rng.uniform(-0.05, 1.05, 2) * picture.size)
            tip = rng.uniform(48, 76) * _FINE * np.exp(1j * rng.normal(math.pi / 2, 1.1))
            _leaf(draw, stem, tip, shade * green)

    leaves(620, 0.12, 0.95)
    for column in range(10):
        for row in range(4):
            place = np.array([column + 0.5 * (row % 2), row + 0.25]) + rng.uniform(0, 0.45, 2)
            color = (ripe if (3 * column + 2 * row) % 5 < 2 else green) * rng.uniform(0.8, 1)
            center = complex(*place / (10, 4) * picture.size)
            _fruit(draw, center, rng.uniform(19, 25) * _FINE, color)
    leaves(36, 0.6, 1.0)
    return picture.reduce(_FINE)


def _leaf(draw: ImageDraw.ImageDraw, stem: complex, tip: complex, linear_rgb: Floats) -> None:
    along = np.linspace(0, 1, 14)
    rib = along + 0.07j * np.sin(math.pi * along)
    half_width = 0.23j * np.sin(math.pi * along**0.8)
    for side, shade in ((1, 1.0), (-1, 0.72)):
        outline = stem + tip * np.concatenate([rib + side * half_width, rib[::-1]])
        draw.polygon([(point.real, point.imag) for point in outline], _ink(shade * linear_rgb))


def _fruit(draw: ImageDraw.ImageDraw, center: complex, radius: float, linear_rgb: Floats) -> None:
    """Nested disks that brighten toward a highlight at the upper left."""
    for inward in np.linspace(0, 0.95, 24):
        middle, size = center - inward * radius * (0.33 + 0.38j), radius * (1 - inward)
        shade = 0.4 + 0.6 * min(1, 2.6 * inward) ** 0.7
        ink = _ink(shade * linear_rgb + 0.55 * inward**7)
        draw.circle((middle.real, middle.imag), size, ink)
