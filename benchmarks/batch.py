"""Time `livecvd convert` on folders of tiny pictures, and again over its own outputs.

    python benchmarks/batch.py [COUNT...]

The pictures are so small that what counts is the work done for each name. Its time for a file must
not grow with the number of files. Needs Linux or macOS.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import PIL.Image


def processor_seconds(*arguments: object) -> float:
    command = [sys.executable, "-m", "livecvd", "convert", "-m", "none", *map(str, arguments)]
    before = os.times()
    subprocess.run(command, check=True, capture_output=True)
    after = os.times()
    return (
        after.children_user + after.children_system - before.children_user - before.children_system
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("counts", nargs="*", type=int, default=[1000, 10_000], metavar="COUNT")
    picture = PIL.Image.new("RGB", (8, 8), "red")
    print("| Files | First run, s | Again with `--overwrite`, s | Ratio |\n|---|---|---|---|")
    for count in parser.parse_args().counts:
        with tempfile.TemporaryDirectory() as folder:
            (inputs := Path(folder, "in")).mkdir()
            for number in range(count):
                picture.save(inputs / f"{number}.png")
            arguments = inputs, "-o", Path(folder, "out"), "--overwrite"
            first, again = processor_seconds(*arguments), processor_seconds(*arguments)
        print(f"| {count:,} | {first:.1f} | {again:.1f} | {again / first:.2f} |", flush=True)


if __name__ == "__main__":
    main()
