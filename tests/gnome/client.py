"""A client of the extension's that sends whatever tables a test gives it."""

import threading

import numpy as np

from livecvd.backends import open_backend
from livecvd.frames.areas import Tables
from livecvd.frames.formats import PackedFrame
from livecvd.frames.table import Table, grid
from livecvd.gnome import link, screen
from livecvd.gnome.painting import Painter
from livecvd.live.sources.screen.area import Area
from tests.gnome.shell import HEIGHT, PANEL, WIDTH, admitting_this_process

WHOLE = Area(0, 0, WIDTH, HEIGHT)
NEGATIVE = Table(1 - grid(2).srgb)
BODY = np.s_[2 * PANEL : -PANEL]


def random_table(size, seed=0):
    return Table(np.random.default_rng([size, seed]).random((3, size**3), np.float32))


def noise(height, width, seed=0):
    pixels = np.random.default_rng(seed).integers(0, 256, (height, width, 3), np.uint8)
    # The faces of the color cube, and grays, whose fractions tie.
    pixels[::7, :, 0], pixels[::5, :, 1], pixels[:, ::3, 2] = 255, 0, 255
    pixels[::11] = pixels[::11, :, 1:2]
    return pixels


def reference(tables, pixels):
    return open_backend("numpy").apply(tables, PackedFrame(pixels)).rgb


class Client:
    def __init__(self):
        self.events = []
        with admitting_this_process():
            self.link = link.Link(self.events.append)
        self.beating, self._closed = True, threading.Event()
        self._thread = threading.Thread(target=self._beat)
        self._thread.start()

    def watch(self, area=WHOLE):
        self.link.ask("watch", area=area.box)
        self.painter, self.shot = Painter(self.link), None
        return self.sample()

    def sample(self):
        self.shot = screen.sample(self.link, self.shot)
        return self.shot

    def show(self, ground, *areas):
        self.painter.show(tables := Tables(ground, areas), self.shot)
        return tables

    def close(self):
        self._closed.set()
        self._thread.join()
        self.link.close()

    def _beat(self):
        while not self._closed.wait(0.05):
            try:
                if self.beating:
                    self.link.send("beat")
            except link.NoLinkError:
                return
