"""Fetches the pictures behind the README's figures, to which `auto` was not fitted.

    python -m benchmarks.held_out FOLDER

held_out.tsv lists them, by their packages in Debian 12. Photographs are reduced to 1200 pixels.
"""

import argparse
import csv
import subprocess
import tempfile
from pathlib import Path

from PIL import Image


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    with Path(__file__).with_suffix(".tsv").open() as listing:
        rows = list(csv.DictReader(listing, delimiter="\t"))
    with tempfile.TemporaryDirectory() as scratch:
        packages = {row["package"] for row in rows}
        subprocess.run(["apt-get", "download", "-qq", *packages], cwd=scratch, check=True)
        for package in Path(scratch).glob("*.deb"):
            subprocess.run(["dpkg", "--extract", package, scratch], check=True)
        for row in rows:
            source, target = Path(scratch, row["path"]), folder / row["folder"]
            target.mkdir(parents=True, exist_ok=True)
            with Image.open(source) as image:
                if row["folder"] == "photos":
                    image.thumbnail((1200, 1200))
                image.save(target / f"{source.stem}.png", compress_level=1)


if __name__ == "__main__":
    main()
