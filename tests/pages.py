"""Charts and pages of text with known colors, for the tests and for benchmarks/quality.py."""

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from livecvd.color.difference import ciede2000, contrast_ratio


def colors(codes):
    return [tuple(bytes.fromhex(code)) for code in codes.split()]


# Of links, buttons, warnings and highlighters.
BLUES = colors("0000ee 0000ff 0645ad 1a73e8 0d6efd 1f77b4 2196f3 000080 4169e1")
YELLOWS = colors("ffff00 ffd700 ffeb3b f1c40f ffc107 e5e510 fff176")


def status_list(inks, page, size, seed=0):
    """Gray text, and one 8-pixel dot of each ink, anywhere beside it."""
    image, rng = Image.new("RGB", size, (page,) * 3), np.random.default_rng(seed)
    pen = ImageDraw.Draw(image)
    pen.text((10, 10), "Build of the nightly pipeline\n" * 12, (128,) * 3, font_size=15)
    for ink in inks:
        left, top = rng.integers((250, 0), np.subtract(size, 8))
        pen.ellipse((left, top, left + 7, top + 7), ink)
    return np.asarray(image)


def chart(palette, page, size=(1280, 720)):
    """Thin antialiased lines and a legend. Gives it, and where the page and each swatch are."""
    width, height = (2 * side for side in size)
    image, rng = Image.new("RGB", (width, height), page), np.random.default_rng(len(palette))
    pen, across = ImageDraw.Draw(image), np.linspace(0.05, 0.85, 30) * width
    for n, color in enumerate(palette, 1):
        down = (rng.uniform(0.25, 0.75) + rng.normal(0, 0.035, 30).cumsum()).clip(0.05, 0.95)
        pen.line(list(zip(across, down * height, strict=True)), color, 5)
        pen.rectangle((width - 120, 60 * n - 12, width - 96, 60 * n + 12), color)
    return np.asarray(image.reduce(2)), np.s_[: 30 * len(palette) + 1 : 30, size[0] - 54, None]


def text_page(page, inks, bands=(), size=(1280, 720)):
    """Small text in the plain, red and green inks, and in the plain one over each band.

    Gives it, and where the page, each ink and each band are.
    """
    image = Image.new("RGB", size, page)
    pen, font = ImageDraw.Draw(image), ImageFont.load_default(15)
    styles = [(ink, page) for ink in inks] + [(inks[0], band) for band in bands]
    for n, (ink, band) in enumerate(styles):
        line = Image.new("RGB", (size[0] * 3 // 4, 24), band)
        ImageDraw.Draw(line).text((40, 3), "assert parsed.total == expected[row]  " * 3, ink, font)
        for top in range(26 * n, size[1], 26 * len(styles)):
            image.paste(line, (0, top))
    for n, color in enumerate((page, *inks, *bands)):
        pen.point((size[0] - 1, n), color)
    return np.asarray(image), np.s_[: 1 + len(styles), -1, None]


def readability(before, after):
    """From a text page's six colors as seen, in CIELAB: two figures, of which more is better.

    The lesser CIEDE2000 between red and green, as inks and as bands; and the least share of its
    contrast ratio that any text keeps, where 4.5 counts as 85%.
    """
    inks, grounds = [1, 2, 3, 1, 1], [0, 0, 0, 4, 5]
    was, now = (contrast_ratio(lab[0, inks], lab[0, grounds]) for lab in (before, after))
    apart = ciede2000(after[:, [2, 4]], after[:, [3, 5]])
    return float(apart.min()), float((now / np.minimum(was, 4.5 / 0.85)).min())
