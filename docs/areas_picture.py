"""Retakes the README's mixed screen, whose parts are all drawn by livecvd.

python -m docs.areas_picture [FOLDER]
"""

import sys
from pathlib import Path

import PIL.Image

import livecvd
from livecvd.frames.captions import labeled_grid
from livecvd.showcase.demo_scene import CUT, DemoScene
from tests.pages import chart, colors
from tests.screens import composed, resized, terminal


def main(folder):
    screen, _ = composed(
        255,
        (chart(colors("1f77b4 ff7f0e 2ca02c d62728 9467bd"), (255,) * 3, (480, 540))[0], 0, 0),
        (resized(DemoScene("deutan")(CUT), 448, 252), 496, 16),
        (terminal("1e1e1e f14c4c 23d18b e5e510", (448, 240))[0], 496, 284),
        size=(960, 540),
    )
    panels = []
    for name, image in (("Original", screen), ("Recolored", livecvd.recolor(screen, "deutan"))):
        seen = livecvd.simulate(image, "deutan")
        panels += [(name, image), (f"{name}, as seen by a deutan viewer", seen)]
    sheet = labeled_grid([(name, resized(image, 720, 405)) for name, image in panels], columns=2)
    PIL.Image.fromarray(sheet).save(folder / "mixed.png", optimize=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent / "images")
