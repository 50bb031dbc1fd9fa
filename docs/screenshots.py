"""Retakes the pictures in docs/window.md from the real window, with no display.

python -m docs.screenshots [FOLDER]
"""

import os
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

import numpy as np
import PIL.Image
from PIL import ImageDraw, ImageFilter
from PySide6.QtGui import QColor, QPalette

from livecvd.frames.captions import font
from livecvd.frames.formats import PackedFrame
from livecvd.live.sources.contract import Shot
from livecvd.live.sources.playback import Still
from livecvd.options import Options
from livecvd.showcase.demo_scene import DemoScene
from livecvd.window.pages.start_page import StartPage
from livecvd.window.toolkit.qt import start_qt
from tests.window.driving import Driver, until, viewing

WINDOW = 1200, 680
WIDTH, HEIGHT, FINE = 960, 560, 2  # a drawing's size, and how much larger it is drawn
LINES = {
    "North": (214, 39, 40),
    "South": (44, 160, 44),
    "East": (160, 110, 40),
    "West": (31, 119, 180),
    "Online": (148, 103, 189),
}
WIRES = (190, 45, 35), (50, 135, 55), (125, 80, 40), (225, 125, 30), (45, 85, 170), (205, 190, 50)


def chart():
    image = PIL.Image.new("RGB", (WIDTH * FINE, HEIGHT * FINE), "white")
    draw, rng = ImageDraw.Draw(image), np.random.default_rng(4)
    draw.text((60 * FINE, 24 * FINE), "Sales by region", "black", font(24 * FINE))
    for y in range(90, 520, 70):
        draw.line(np.multiply([60, y, 790, y], FINE).tolist(), (222, 222, 222), FINE)
    for row, (name, color) in enumerate(LINES.items()):
        heights = 300 + rng.normal(0, 42, 14).cumsum().clip(-190, 190)
        points = np.column_stack([np.linspace(60, 790, 14), heights]) * FINE
        draw.line(points.ravel().tolist(), color, 3 * FINE, "curve")
        y = 120 + 44 * row
        draw.rectangle(np.multiply([820, y - 9, 846, y + 9], FINE).tolist(), color)
        draw.text((858 * FINE, y * FINE), name, "black", font(18 * FINE), anchor="lm")
    return np.asarray(image.reduce(FINE))


def wires():
    """A tangle under a lamp: round, shiny, and darker toward one side."""
    rng, x = np.random.default_rng(2), np.linspace(-20, WIDTH + 20, 240)
    image = PIL.Image.new("RGB", (WIDTH * FINE, HEIGHT * FINE), (176, 174, 170))
    draw = ImageDraw.Draw(image)
    for start, end, color in zip(range(6), rng.permutation(6), WIRES, strict=True):
        ease = (1 - np.cos(np.pi * x / WIDTH)) / 2
        y = 110 + 68 * (start + (end - start) * ease)
        y += 75 * np.sin(np.pi * x / WIDTH) * np.sin(x / rng.uniform(70, 130) + rng.uniform(0, 6))
        for width, light, shine in ((20, 0.6, 0), (16, 0.85, 0), (10, 1, 0), (3, 1, 45)):
            shade = tuple(min(round(light * code + shine), 255) for code in color)
            points = np.column_stack([x, y - (20 - width) / 6]) * FINE
            draw.line(points.ravel().tolist(), shade, width * FINE, "curve")
    pixels = np.asarray(image.reduce(FINE).filter(ImageFilter.GaussianBlur(0.7)))
    grain = rng.normal(0, 1.5, (HEIGHT, WIDTH, 1))  # without it, this would be matched as a drawing
    return (pixels * np.linspace(1, 0.62, WIDTH)[:, None] + grain).clip(0, 255).astype(np.uint8)


class Drawing:
    """A source that stands in for a camera."""

    fps, trouble = 30.0, ""

    def __init__(self, name, pixels):
        self.name, self._frame = name, PackedFrame(pixels)
        self.shape = self._frame.shape
        self.mode = f"{self.shape[1]}x{self.shape[0]}"

    def read(self):
        time.sleep(1 / self.fps)
        return Shot(self._frame, time.perf_counter(), self)

    def close(self):
        pass


def save(driver, path):
    settled = time.monotonic() + 2.5  # for the colors, and for the rate to be counted
    until(lambda: time.monotonic() > settled)
    driver.window.grab().save(str(path))


def take(path, name, pixels, keys, pick=None, moving=False):
    """`pick` is a place in the drawing to click on."""
    source = Drawing(name, pixels) if moving else Still(PackedFrame(pixels), name, hold_end=True)
    with viewing(source, Options()) as window:
        window.window.resize(*WINDOW)
        window.press(*keys)
        if pick:
            until(lambda: window.window.size().toTuple() == WINDOW)
            view, picture = window.picture.viewport, window.picture
            left = picture.width() - len(picture.panes) * view.size[0]
            corner = np.array([left, picture.height() - view.size[1]]) / 2
            window.click(picture, (corner + view.to_pane(pick)).astype(int).tolist())
        save(window, path)


def main(folder):
    application = start_qt()
    application.setStyle("Fusion")
    with mock.patch("livecvd.system.hotkey.is_possible", return_value=True):  # as on a desktop
        page = Driver(StartPage(Options()))
    save(page, folder / "start.png")
    page.window.close()
    take(folder / "window.png", "Demo", DemoScene("deutan")(1.0), ["3"])
    take(folder / "chart.png", "Pasted picture.png", chart(), [], (833, 164))
    take(folder / "colleague.png", "Pasted picture.png", chart(), ["5"])
    application.setPalette(QPalette(QColor(62, 62, 66), QColor(45, 45, 48)))
    take(folder / "wires.png", "A drawing of wires", wires(), [], (12, 178), moving=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(QT_QPA_PLATFORM="offscreen", LIVECVD_SETTINGS=f"{scratch}/settings.toml")
        main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).with_name("images"))
