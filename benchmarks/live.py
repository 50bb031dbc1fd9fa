"""The live loop's frame rate, latency, drift and start-up, on a private Xvfb desktop.

    python -m benchmarks.live [--seconds 600] [--method auto]

Prints a Markdown table. Needs Linux with Xvfb, openbox, xdotool and xwininfo. The X server and the
program that animates the desktop run on the same cores as livecvd.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import mss
import numpy as np
import PIL.Image

from livecvd.files.writing.encoding import choose_encoding
from livecvd.files.writing.video_writer import VideoWriter
from livecvd.frames.formats import PackedFrame
from livecvd.options import Options
from livecvd.showcase.demo_scene import DemoScene
from tests.desktop import private_desktop, running

WIDTH, HEIGHT = 1920, 1080
WARM_UP = 2.0  # seconds left out at the start of each run
SHORT_RUN = 20.0
STARTS = 5


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=600, help="length of the long run")
    parser.add_argument("--method", default=Options.method)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["LIVECVD_SETTINGS"] = f"{folder}/settings.toml"
        with private_desktop(WIDTH, HEIGHT) as desktop:
            print(f"Method {arguments.method}, {len(os.sched_getaffinity(0))} cores.\n")
            print("| Measure | Result | Target | Result / target |\n|---|---|---|---|")
            measure(desktop, Path(folder), arguments.method, arguments.seconds)


def measure(desktop, folder, method, seconds):
    backdrop, animation, clip = make_footage(folder)
    short, start = min(seconds, SHORT_RUN), processor_ticks()
    row("first frame in the window, `play`", first_frame(desktop, method, "play", clip), "s", 1.5)
    with desktop.showing(animation[0]):
        took = first_frame(desktop, method, "screen", "--region", "0,0,640,360")
        row("first frame in the window, `screen`", took, "s", 1.5)
    with desktop.showing(backdrop):
        still = watch(desktop, method, HEIGHT, 10)
        with desktop.showing(*animation, at=(200, 200)):
            small = watch(desktop, method, 720, short)
            full = watch(desktop, method, HEIGHT, seconds)

    row("720p, arrival to a sink, 95th percentile", lag(small["after arrival"], 95), "ms", 20)
    row("the same from the start of the capture", lag(small["sink"], 95), "ms")
    row("the same until painted in the window", lag(small["window"], 95), "ms")
    painted, memory = full["window"], full["memory"]
    row("1080p screen, frames painted", rate(painted), "fps", 30)
    (early, *_, late), (before, *_, after) = np.array_split(painted, 5), np.array_split(memory, 5)
    row(f"median lag, first fifth of {seconds:g} s", lag(early, 50), "ms")
    row("median lag, last fifth", lag(late, 50), "ms", lag(early, 50))
    row("resident memory, first fifth", np.median(before[:, 1]), "MiB")
    row("resident memory, last fifth", np.median(after[:, 1]), "MiB", np.median(before[:, 1]))
    row("1080p screen, changing", load(full["cpu"]), "cores")
    row("1080p screen, unchanged", load(still["cpu"][-4:]), "cores")
    used, stolen = processor_ticks() - start
    row("processor time withheld by the host", 100 * stolen / (used + stolen), "%")


def row(measured, value, unit, target=None):
    against = f"{target:.3g} {unit} | {value / target:.2f}" if target else " | "
    print(f"| {measured} | {value:.3g} {unit} | {against} |", flush=True)


def lag(events, percentile):
    return 1000 * np.percentile(events[:, 1], percentile)


def rate(events):
    return (len(events) - 1) / (events[-1, 0] - events[0, 0])


def load(samples):
    elapsed, used = samples[-1] - samples[0]
    return used / elapsed


def processor_ticks():
    """Time used, and time wanted but given to another virtual machine, since boot."""
    user, nice, system, _, _, _, _, steal = map(int, Path("/proc/stat").read_text().split()[1:9])
    return np.array([user + nice + system, steal])


def make_footage(folder):
    scene, clip = DemoScene("deutan"), folder / "clip.mp4"
    backdrop, animation = folder / "backdrop.bmp", [folder / f"{i}.bmp" for i in range(120)]
    PIL.Image.fromarray(scene(5)).resize((WIDTH, HEIGHT)).save(backdrop)
    for index, path in enumerate(animation):
        PIL.Image.fromarray(scene(index / 40)).save(path)
    with VideoWriter(clip, choose_encoding(clip), rate=30) as writer:
        for index in range(30):
            picture = PIL.Image.fromarray(scene(index / 30)).resize((1280, 720))
            writer.write(PackedFrame(np.asarray(picture)), index / 30)
    return backdrop, animation, clip


def first_frame(desktop, method, *arguments):
    """Median seconds from starting the command until a line across the desktop shows its colors."""
    command = [sys.executable, "-m", "livecvd", *arguments, "-m", method]
    line = {"left": 0, "top": HEIGHT * 5 // 8, "width": WIDTH, "height": 1}
    times, quiet = [], {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with mss.MSS(display=desktop.display) as capture:

        def colorful():
            return (np.ptp(np.array(capture.grab(line))[0, :, :3], axis=1) > 40).sum() > 250

        for _ in range(STARTS):
            while colorful():
                time.sleep(0.01)
            start = time.perf_counter()
            with running(command, env=desktop.environment, **quiet) as process:
                while not colorful():
                    assert process.poll() is None, "livecvd ended before it showed a frame"
                    time.sleep(0.01)
                times.append(time.perf_counter() - start)
    return np.median(times)


def watch(desktop, method, height, seconds):
    """Rows of time and value for each thing that `live_probe` logs, after the warm-up."""
    command = [sys.executable, "-m", "benchmarks.live_probe", method, height, seconds + WARM_UP]
    log = json.loads(subprocess.check_output(list(map(str, command)), env=desktop.environment))
    start = log["cpu"][0][0] + WARM_UP
    return {name: np.array([r for r in rows if r[0] > start]) for name, rows in log.items()}


if __name__ == "__main__":
    main()
