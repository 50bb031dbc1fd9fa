"""Measure the filter's memory over a long stream, and the threads that it uses.

    python benchmarks/resources.py CLIPS

The stream is speed.py's desktop, on which up to four more pictures come and go, at new places and
sizes each time. Needs Linux with glibc.
"""

import argparse
import ctypes
import gc
import itertools
import mmap
import time
from pathlib import Path

import numpy as np
import speed_footage as footage

import livecvd

FPS, SCREEN_FRAMES = 30, 25
TASKS = Path("/proc/self/task")


def screens(paths):
    """For ever, in one array, so that the stream itself takes no new memory."""
    desktop = footage.converted(next(footage.desktop(paths))[0], "array", footage.FULL_HD)
    pictures = [footage.converted(next(footage.film([p]))[0], "array", (540, 960)) for p in paths]
    gc.collect()
    ctypes.CDLL(None).malloc_trim(0)  # or what the decoders freed would hide any growth
    screen, random = desktop.copy(), np.random.default_rng(0)
    while True:
        screen[...] = desktop
        for _ in range(random.integers(5)):
            height, width, top, left = random.integers([150, 200, 0, 0], [540, 960, 540, 960])
            picture = pictures[random.integers(len(pictures))]
            screen[top : top + height, left : left + width] = picture[:height, :width]
        yield from itertools.repeat(screen, SCREEN_FRAMES)


def megabytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE / 1e6


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("clips", type=Path, help="a folder with videos of 1080p or more")
    parser.add_argument("--frames", type=int, default=300, help="of the short run (default: 300)")
    arguments = parser.parse_args()
    if not (paths := list(footage.clips(arguments.clips))):
        parser.error("name a folder with videos of 1080p or more")
    stream, recolor = screens(paths), livecvd.Filter("deutan", threads=1)
    next(stream)
    threads, memory = set(TASKS.iterdir()), []
    own, everyone = time.thread_time(), time.process_time()
    for index, screen in enumerate(itertools.islice(stream, 10 * arguments.frames)):
        recolor(screen, index / FPS)
        memory.append(megabytes())
    own, everyone = time.thread_time() - own, time.process_time() - everyone
    short, long = max(memory[: arguments.frames]), max(memory)
    print("| Measure, with `threads=1` | Result |\n|---|---|")
    print(
        f"| Peak memory, {arguments.frames} / {len(memory)} frames | {short:.0f} / {long:.0f} MB |"
    )
    print(f"| Processor time of all threads, over the caller's | {everyone / own:.3f} |")
    print(f"| Threads left running | {len(set(TASKS.iterdir()) - threads)} |")


if __name__ == "__main__":
    main()
