"""The overlay's latency, scrolling rate and idle cost at 1080p, on a private Xvfb desktop.

    python -m benchmarks.overlay [--seconds 20] [--windows 10] [--method auto] [--compositor picom]

Prints a Markdown table. It runs the real command and judges only by pixels read from the screen.
The X server, the page beneath and this script's polling run on the same cores as livecvd.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import mss
import numpy as np

from benchmarks.overlay_page import COUNTER_BITS, PATCH, PATCH_COLORS
from livecvd.options import Options
from tests.desktop import COMPOSITORS, private_desktop, running

POLL = 0.002
SETTLING = 6.0  # seconds for the colors to come to rest


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=20, help="length of each measurement")
    parser.add_argument("--windows", type=int, default=10, help="charts open over the page")
    parser.add_argument("--method", default=Options.method)
    parser.add_argument("--compositor", choices=COMPOSITORS)
    arguments = parser.parse_args()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with (
        tempfile.TemporaryDirectory() as folder,
        private_desktop(1920, 1080, compositor=arguments.compositor) as desktop,
        mss.MSS(display=desktop.display) as capture,
    ):
        environment = desktop.environment | {"LIVECVD_SETTINGS": f"{folder}/settings.toml"}
        python = [sys.executable, "-m"]
        beneath = [*python, "benchmarks.overlay_page", arguments.windows]
        with running(beneath, env=environment, **pipes) as page:
            desktop.window(f"^chart {arguments.windows - 1}$" if arguments.windows else "^page$")
            print(f"Method {arguments.method}, {len(os.sched_getaffinity(0))} cores,", end=" ")
            print(f"{arguments.compositor or 'no compositor'}, {arguments.windows} windows.\n")
            print("| Measure | Result | Target | Result / target |\n|---|---|---|---|")
            row("scrolling with no overlay", rate("scroll", page, capture, 2), "fps")
            command = [*python, "livecvd", "overlay", "-m", arguments.method]
            with running(command, env=environment, stderr=subprocess.DEVNULL, **pipes) as overlay:
                assert overlay.stdout.readline(), "the overlay did not start"
                measure(desktop, page, capture, overlay.pid, arguments.seconds, arguments.windows)


def measure(desktop, page, capture, pid, seconds, windows):
    lags = latencies(page, capture, seconds)
    row(f"a change shows, median of {len(lags)}", 1000 * np.median(lags), "ms")
    row("a change shows, 95th percentile", 1000 * np.percentile(lags, 95), "ms", 50)
    for order, name in (("scroll", "scrolling"), ("drag", "dragging"))[: 1 + bool(windows)]:
        with load(name, pid):
            row(name, rate(order, page, capture, seconds), "fps", 30)
    for order, name, target in (("stop", "still desktop", 5), ("blink", "a caret blinks", None)):
        print(order, file=page.stdin, flush=True)
        time.sleep(SETTLING)
        with load(name, pid, target):
            time.sleep(seconds)
    assert desktop.xdotool("search", "--onlyvisible", "--name", "^livecvd overlay$"), "it is hidden"


@contextmanager
def load(name, pid, target=None):
    start, before = time.monotonic(), processor_seconds(pid)
    yield
    share = (processor_seconds(pid) - before) / (time.monotonic() - start)
    row(f"{name}, livecvd", 100 * share, "% of a core", target)


def row(measured, value, unit, target=None):
    against = f"{target:g} {unit} | {value / target:.2f}" if target else " | "
    print(f"| {measured} | {value:.3g} {unit} | {against} |", flush=True)


def pixels(capture, left, top, count=1):
    place = {"left": left, "top": top, "width": count, "height": 1}
    return np.array(capture.grab(place))[0, :, 2::-1].astype(int)


def latencies(page, capture, seconds):
    """From just before the page paints a patch, until the screen is nearer its new color."""

    def shown():
        color = pixels(capture, PATCH.center().x(), PATCH.center().y())
        return np.abs(color - PATCH_COLORS).sum(axis=1).argmin()

    lags, pauses, end = [], random.Random(0), time.monotonic() + seconds
    while time.monotonic() < end:
        time.sleep(pauses.uniform(0.05, 0.25))
        print("flip", file=page.stdin, flush=True)
        start = float(page.stdout.readline())
        while shown() == len(lags) % 2:
            assert time.monotonic() < start + 5, "the change never showed"
            time.sleep(POLL)
        lags.append(time.monotonic() - start)
    return lags


def rate(order, page, capture, seconds):
    """Different pictures seen a second, of a desktop that changes 60 times a second."""
    print(order, file=page.stdin, flush=True)
    seen, end = set(), time.monotonic() + seconds
    while time.monotonic() < end:
        seen.add(tuple(pixels(capture, 0, 0, COUNTER_BITS)[:, 1] > 127))
        time.sleep(2 * POLL)
    print("stop", file=page.stdin, flush=True)
    return (len(seen) - 1) / seconds


def processor_seconds(pid):
    """Of a process and its children, which are the overlay's guard."""
    own = sum(map(int, Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]))
    children = subprocess.run(["pgrep", "-P", str(pid)], capture_output=True).stdout.split()
    return own / os.sysconf("SC_CLK_TCK") + sum(processor_seconds(int(each)) for each in children)


if __name__ == "__main__":
    main()
