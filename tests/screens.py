"""Screens with several parts, for the tests of areas and for benchmarks/mixed.py."""

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from livecvd.frames.areas import Box
from tests.pages import colors
from tests.support import difference

HD = 1280, 720
PALETTE = colors("d62728 2ca02c 1f77b4 ff7f0e 8c564b")


def resized(image, width, height):
    return np.asarray(Image.fromarray(image).resize((width, height)))


def within(image, side):
    """No larger than a square of this side."""
    small = Image.fromarray(image)
    small.thumbnail((side, side), Image.BOX)
    return np.asarray(small)


def composed(ground, *placed, size=(1920, 1080)):
    """A gray level or a wallpaper under each (picture, left, top). Gives it, and their boxes."""
    plain = np.isscalar(ground)
    screen = (
        Image.new("RGB", size, (ground,) * 3) if plain else Image.fromarray(ground).resize(size)
    )
    for picture, left, top in placed:
        screen.paste(Image.fromarray(picture), (int(left), int(top)))
    boxes = [Box.of(picture.shape[:2]).moved(left, top) for picture, left, top in placed]
    return np.asarray(screen), [box & Box(0, 0, *size) for box in boxes]


def photograph(seed, width=560, height=400):
    """Soft patches of reds, greens and browns, with grain: to the finder, a camera's picture."""
    rng = np.random.default_rng(seed)
    patches = Image.fromarray(rng.integers((50, 50, 20), (200, 170, 110), (5, 7, 3), np.uint8))
    smooth = np.asarray(patches.resize((width, height), Image.BICUBIC))
    return (smooth + rng.normal(0, 4, (height, width, 1))).clip(0, 255).astype(np.uint8)


def terminal(theme, size=(640, 400)):
    """A test run's output, in a page and its inks. Gives it, and where each of those is."""
    page, *inks = colors(theme)
    image = Image.new("RGB", size, page)
    pen, font = ImageDraw.Draw(image), ImageFont.load_default(14)
    for line, top in enumerate(range(6, size[1] - 20, 18)):
        ink = inks[line // 3 % len(inks)] if line % 3 else (200, 200, 200)
        pen.text((8, top), f"[{line:3}] building module {7 * line} of the project ...", ink, font)
    for n, ink in enumerate(inks, 1):
        pen.rectangle((size[0] - 44, 30 * n - 7, size[0] - 36, 30 * n + 7), ink)
    return np.asarray(image), np.s_[: 30 * len(inks) + 1 : 30, size[0] - 40, None]


def heat_map(scale, seed=0, size=(600, 400), bar=16):
    """Data as rough as a photograph, and its color bar, on white."""
    (width, height), knots, rng = size, np.array(colors(scale)), np.random.default_rng(seed)
    coarse = Image.fromarray(rng.random((6, 9), np.float32)).resize(size, Image.BICUBIC)
    values = (np.asarray(coarse) + rng.normal(0, 0.02, (height, width))).clip(0, 1)
    levels = np.linspace(0, len(knots) - 1, 256)
    paints = np.stack([np.interp(levels, range(len(knots)), each) for each in knots.T], 1).round()
    image = np.full((height + 40, width + 100, 3), 255, np.uint8)
    image[20:-20, 20 : 20 + width] = paints[(255 * values).astype(int)]
    image[20:-20, -50 : bar - 50] = paints[np.linspace(0, 255, height).astype(int)][:, None]
    return image


def spread(before, after):
    """The largest ΔE between the results of one color, which is 0 under one table."""
    before, after = (each[::2, ::2].reshape(-1, 3) for each in (before, after))
    _, first, kind = np.unique(before @ [65536, 256, 1], return_index=True, return_inverse=True)
    differs = (after != after[first[kind]]).any(axis=1)
    return difference(after[differs], after[first[kind]][differs]).max() if differs.any() else 0
