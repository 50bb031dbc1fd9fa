"""For benchmarks/live.py: runs the screen into the real window, and logs what happens as JSON.

python -m benchmarks.live_probe METHOD HEIGHT SECONDS
"""

import json
import resource
import sys
import time
from array import array
from collections import deque
from pathlib import Path

from PySide6.QtCore import QTimer

from livecvd.live.loop import Loop
from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.capture import Screen
from livecvd.options import Options
from livecvd.window.main_window import run_in_window
from livecvd.window.toolkit.qt import start_qt
from livecvd.window.view.picture import Picture

# Flat arrays of time and value, so that the log itself takes next to no memory.
LOG = {name: array("d") for name in ("sink", "after arrival", "window", "memory", "cpu")}
ARRIVALS = deque(maxlen=30)


def log(name, value):
    LOG[name].extend((time.perf_counter(), value))


class TimedScreen(Screen):
    """A shot's own time is the start of its capture. This notes when the frame arrived."""

    def read(self):
        if shot := super().read():
            ARRIVALS.append((shot.time, time.perf_counter()))
        return shot


class TimingSink:
    activity, backlog = "Timing", 1

    def run(self, feed):
        while not feed.finished:
            if shot := feed.take(1):
                now = time.perf_counter()
                log("sink", now - shot.time)
                log("after arrival", now - dict(ARRIVALS.copy()).get(shot.time, shot.time))


def log_paints():
    """A frame counts once, at the end of the first paint that shows it."""
    paint, last = Picture.paintEvent, None

    def timed(picture, event):
        nonlocal last
        paint(picture, event)
        window = picture.window()
        if window.preview and window.preview.original.raw is not last:
            last = window.preview.original.raw
            log("window", time.perf_counter() - window.preview.original.time)

    Picture.paintEvent = timed


def log_resources():
    log(
        "memory",
        int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 2**20,
    )
    log("cpu", time.process_time())


def main(method, height, seconds):
    source = TimedScreen(region=Area(0, 0, int(height) * 16 // 9, int(height)))
    start_qt()
    log_paints()
    log_resources()
    timer = QTimer(interval=500)
    timer.timeout.connect(log_resources)
    timer.start()
    loop = Loop(source, Options(method=method), [TimingSink()], duration=float(seconds))
    run_in_window(loop, Screen)
    json.dump({k: list(zip(v[::2], v[1::2], strict=True)) for k, v in LOG.items()}, sys.stdout)


if __name__ == "__main__":
    main(*sys.argv[1:])
