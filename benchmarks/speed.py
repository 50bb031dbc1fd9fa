"""Times the whole Filter call and the table pass, beside lut3d and OpenColorIO.

    python benchmarks/speed.py CLIPS

prints Markdown tables. docs/performance.md explains the method.
"""

import argparse
import itertools
import os
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from unittest import mock

import numpy as np
import speed_footage as footage
from speed_footage import FULL_HD, UHD
from speed_rivals import lut3d, opencolorio

import livecvd
from livecvd.backends import describe, native, open_backend
from livecvd.files.cube import write_cube
from livecvd.frames.areas import Box, Tables
from livecvd.frames.table import Table
from livecvd.methods import METHODS
from livecvd.options import Options

FPS = 30
FORMATS = ("rgb", "bgra", "yuv420")
FIXED = "daltonize"  # its table is baked and packed only once
# For each: its frames, their size, and what `auto` aims at.
CASES = {
    "film": (footage.film, FULL_HD, "≥ 12 × lut3d"),
    "desktop": (footage.desktop, FULL_HD, "≥ 10 × lut3d"),
    "still": (footage.still_camera, FULL_HD, "≤ 1.25 over a fixed table"),
    "page": (footage.page, FULL_HD, ""),
    "4K": (footage.film, UHD, "≥ 12 × lut3d"),
}
PARTS = (*CASES, "pass")
BOXES = Box(41, 61, 1041, 1021), Box(1101, 501, 1881, 1021), Box(901, 81, 1541, 641)


@dataclass
class Contender:
    call: Callable[[object], object]
    format: str = "array"  # of what it is given: one of FORMATS, an "array" or an "av" frame
    times: list[float] = field(default_factory=list)

    def run(self, frames):
        if not self.times:
            self.call(frames[-1])  # imports and caches are no frame's cost
        for frame in frames:
            start = time.perf_counter()
            self.result = self.call(frame)  # held during the next call, as a player would hold it
            self.times.append(1000 * (time.perf_counter() - start))

    @property
    def mean(self):
        return np.mean(self.times)


def race(contenders, runs, shape, frames):
    """Everyone has each run in turn, so that a change in the machine's load hits all alike."""
    while frames > 0:
        run = next(runs)
        for format in dict.fromkeys(contender.format for contender in contenders):
            inputs = [footage.converted(frame, format, shape) for frame in run]
            for contender in contenders:
                if contender.format == format:
                    contender.run(inputs)
        frames -= len(run)


def whole_call(method, threads):
    recolor = livecvd.Filter("deutan", method=method, threads=threads)
    count = itertools.count()
    return Contender(lambda pixels: recolor(pixels, next(count) / FPS))


def call_rows(case, cube, paths, arguments):
    runs, shape, target = CASES[case]
    methods = arguments.methods if case == "film" else arguments.methods[:1]
    calls = {name: whole_call(name, arguments.threads) for name in (*methods, FIXED)}
    rival, spare = Contender(lut3d(cube, arguments.threads, shape), "av"), np.ones((*shape, 3), "B")
    copy = Contender(lambda pixels: np.copyto(spare, pixels))
    race([rival, copy, *calls.values()], runs(paths), shape, arguments.frames)
    for name, call in calls.items():
        ratios = rival.mean / call.mean, call.mean / calls[FIXED].mean, call.mean / copy.mean
        slowest = np.percentile(call.times, 99)
        yield case, f"`{name}`", call.mean, slowest, *ratios, target * (name == "auto")


def backends(threads):
    """Every back end and instruction set that works here, the default one first."""
    for name in (name for name, usable, _ in describe() if usable):
        if name == "native":
            for instruction_set in native.instruction_sets():
                with mock.patch.dict(os.environ, LIVECVD_SIMD=instruction_set):
                    backend = open_backend(name, threads)
                yield f"native {instruction_set}", backend
        else:
            yield name, open_backend(name, threads)


def pass_rows(cube, paths, arguments):
    rows, threads = np.loadtxt(cube, np.float32, skiprows=2), arguments.threads
    srgb = rows.reshape(*[round(len(rows) ** (1 / 3))] * 3, 3).T.reshape(3, -1).copy()
    table = Table(srgb)
    areas = Tables(table, tuple((box, Table(srgb)) for box in BOXES))

    def applying(backend, tables, format="rgb"):
        return Contender(lambda frame: backend.apply(tables or Table(srgb), frame), format)

    rivals = {
        ("FFmpeg lut3d", "rgb"): Contender(lut3d(cube, threads, FULL_HD), "av"),
        ("OpenColorIO", "rgb"): Contender(opencolorio(cube, threads, FULL_HD)),
    }
    (name, best), *others = backends(threads)
    found = {
        **rivals,
        **{(name, format): applying(best, table, format) for format in FORMATS},
        **{(f"{name}, four areas", form): applying(best, areas, form) for form in FORMATS[::2]},
        (f"{name}, a new table each frame", "rgb"): applying(best, None),
        **{(name, "rgb"): applying(backend, table) for name, backend in others},
    }
    race(found.values(), footage.film(paths), FULL_HD, arguments.frames // 2 + 1)
    ours, (ffmpeg, ocio) = found[name, "rgb"].result.pixels.astype(int), rivals.values()
    for theirs in (ffmpeg.result.to_ndarray(), ocio.result):
        if np.abs(ours - theirs).max() > 1:  # lut3d rounds down
            sys.exit("the contenders' results differ, so their times cannot be compared")
    for key, contender in found.items():
        yield *key, contender.mean, ffmpeg.mean / contender.mean, ocio.mean / contender.mean


def show(title, heading, rows):
    print(f"\n### {title}\n")
    for row in itertools.chain([heading, ["---"] * len(heading)], rows):
        cells = (f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row)
        print("|", " | ".join(cells), "|", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "clips",
        nargs="?",
        type=Path,
        default=os.environ.get("LIVECVD_CORPUS"),
        help="a folder with videos of 1080p or more (default: LIVECVD_CORPUS)",
    )
    parser.add_argument("--frames", type=int, default=200, help="at least this many (default: 200)")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=list(METHODS))
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--threads", type=int, default=2, help="for everyone (default: 2)")
    arguments = parser.parse_args()
    arguments.frames = max(arguments.frames, 1)
    if not arguments.clips or not (paths := list(footage.clips(arguments.clips))):
        parser.error("name a folder with videos of 1080p or more")

    details = "; ".join(f"{name}: {detail}" for name, usable, detail in describe() if usable)
    print(f"{arguments.frames} frames or more, from {len(paths)} clips. {details}.")
    with tempfile.TemporaryDirectory() as folder:
        cube = Path(folder, "fujita.cube")
        write_cube(cube, Options(method="fujita"), paths[0], overwrite=False)
        if cases := [case for case in CASES if case in arguments.parts]:
            heading = ["Case", "Method", "Mean ms", "99th percentile, ms", "× lut3d"]
            heading += ["Over a fixed table", "Over a copy", "Target"]
            rows = (row for case in cases for row in call_rows(case, cube, paths, arguments))
            show("Whole `Filter` call", heading, rows)
        if "pass" in arguments.parts:
            heading = ["Code", "Format", "Mean ms", "× lut3d", "× OpenColorIO"]
            show("Table pass, 1080p", heading, pass_rows(cube, paths, arguments))


if __name__ == "__main__":
    main()
