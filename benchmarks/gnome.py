"""What the overlay costs GNOME Shell, and how soon the colors are back, on a private desktop.

    python -m benchmarks.gnome [--version 48] [--seconds 20]
    python -m benchmarks.gnome --pictures FOLDER

The first runs the real command at 1080p, and needs LIVECVD_WAYLAND_DESKTOP. The second needs no
GNOME: it measures how much help is lost by sampling only every second or third pixel.
"""

import argparse
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

from benchmarks.overlay import processor_seconds
from livecvd.color.simulation import usual_model, viewer
from livecvd.engine.filter import Engine
from livecvd.frames.areas import Box, Tables
from livecvd.frames.formats import PackedFrame
from livecvd.gnome import installation
from livecvd.metrics.practical import Practical
from livecvd.options import Options
from tests.desktop import running
from tests.gnome.shell import SUITES, add_probe, log_in
from tests.live_parts import wait_for
from tests.support import pictures

SETTLING = 25.0  # seconds; the Shell itself paints once more, about 20 after a window opens

# `read` runs on the main thread up to its first await, where the PNG is left to another.
_TIME_THE_SAMPLER = """void import('%s').then(({Sampler}) => {
    const {read} = Sampler.prototype;
    globalThis.samples = [];
    Sampler.prototype.read = function (...words) {
        const start = GLib.get_monotonic_time(), answer = read.apply(this, words);
        samples.push((GLib.get_monotonic_time() - start) / 1e6);
        return answer;
    };
    globalThis.isFiltered = () => global.stage.get_children()
        .some(layer => layer.mapped && layer.get_children().some(actor => actor.tables));
    global.stage.connect('after-paint', () => {
        if (!isFiltered())
            globalThis.bare ??= GLib.get_monotonic_time() / 1e6;
    });
})"""


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--version", type=int, choices=SUITES, default=48)
    parser.add_argument("--seconds", type=float, default=20, help="length of each measurement")
    parser.add_argument("--pictures", type=Path, help="a folder of screenshots")
    arguments = parser.parse_args()
    if arguments.pictures:
        skipping(pictures(arguments.pictures))
        return
    with tempfile.TemporaryDirectory() as name, pytest.MonkeyPatch.context() as patch:
        folder, version = Path(name), arguments.version
        patch.setenv("LIVECVD_SETTINGS", f"{folder}/settings.toml")
        with log_in(folder, version) as shell:
            shell.enter(patch)
            add_probe(version)
            installation.install()
        with log_in(folder, version, (1920, 1080)) as shell:
            shell.enter(patch)
            print(f"| GNOME {version}, {len(os.sched_getaffinity(0))} cores | Result |\n|---|---|")
            measure(shell, arguments.seconds)


def measure(shell, seconds):
    module = (installation.folder() / "sampler.js").as_uri().replace("%40", "@")
    shell.run(_TIME_THE_SAMPLER % module)
    shell.run("Main.panel.statusArea.dateMenu.container.hide()")  # which paints each minute
    page = [sys.executable, "-m", "benchmarks.overlay_page", 0]
    with running(page, stdin=subprocess.PIPE) as page:
        shell.window("page")
        with shell.livecvd("overlay") as overlay:
            assert overlay.stdout.readline(), overlay.stderr.read()
            for order, name in (("stop", "Still"), ("blink", "A caret"), ("scroll", "Scrolling")):
                print(order, file=page.stdin, flush=True)
                time.sleep(SETTLING if order == "stop" else 1)
                costs(shell, overlay.pid, name, seconds)
            print("stop", file=page.stdin, flush=True)
            with colors_back(shell, "livecvd hangs"):
                overlay.send_signal(signal.SIGSTOP)
            overlay.send_signal(signal.SIGCONT)
            with colors_back(shell, "the extension is disabled"):
                installation.shell.set_listed("enabled-extensions", installation.UUID, False)
            shell.enable()
            with colors_back(shell, "livecvd is killed"):
                overlay.kill()


def costs(shell, pid, name, seconds):
    pids = {"livecvd": pid, "the Shell": shell.run("new Gio.Credentials().get_unix_pid()")}
    shell.run("samples = []")
    before = {program: processor_seconds(pid) for program, pid in pids.items()}
    print(f"| {name}: frames a second | {shell.frames_in(seconds) / seconds:.2f} |")
    for program, pid in pids.items():
        share = (processor_seconds(pid) - before[program]) / seconds
        print(f"| {name}: {program}, share of a core | {share:.1%} |")
    samples = shell.run("samples")
    each = f"{len(samples)} samples, median {1000 * np.median(samples or 0):.0f} ms"
    print(f"| {name}: sampling, share of the main thread | {sum(samples) / seconds:.1%} ({each}) |")


@contextmanager
def colors_back(shell, event):
    """Until the end of the first frame without the filter. Both clocks are CLOCK_MONOTONIC."""
    wait_for(lambda: shell.run("isFiltered()"), "the filter")
    shell.comes_to_rest()
    shell.run("globalThis.bare = null")
    start = time.monotonic()
    yield
    end = wait_for(lambda: shell.run("bare"), "the original colors")
    print(f"| The colors are back when {event} | {end - start:.2f} s |", flush=True)


def skipping(images):
    eye = viewer("deutan", 1, usual_model(1))
    cases = [(image, Practical(image, eye)) for image in images]
    unaided = sum(practical.confusion(image) for image, practical in cases)
    print(f"| Pixels read, of {len(cases)} pictures | Confusion left |\n|---|---|")
    for step in (1, 2, 3):
        left = sum(practical.confusion(recolored(image, step)) for image, practical in cases)
        print(f"| 1 in {step} each way | {left / unaided:.2f} |")


def recolored(image, step):
    engine, whole = Engine(Options("deutan")), Box.of(image.shape[:2])
    small = engine.tables(PackedFrame(np.ascontiguousarray(image[::step, ::step])), 0)
    areas = ((Box(*(step * edge for edge in box)) & whole, table) for box, table in small.areas)
    return engine.backend.apply(Tables(small.ground, tuple(areas)), PackedFrame(image)).rgb


if __name__ == "__main__":
    main()
