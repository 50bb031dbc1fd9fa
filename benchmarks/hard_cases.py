"""Prints how `auto` does where one table is hard to fit. docs/auto.md explains the rows.

    python -m benchmarks.hard_cases CORPUS

CORPUS has the folders photos/ and screens/.
"""

import argparse
import os
from itertools import cycle, product
from pathlib import Path

import numpy as np

from benchmarks.quality import PALETTES, add_viewers
from livecvd import metrics
from livecvd.color.deficiencies import RED_GREEN
from livecvd.color.difference import ciede2000
from livecvd.color.simulation import usual_model, viewer
from livecvd.engine.filter import Engine
from livecvd.frames.formats import PackedFrame
from livecvd.metrics.pairs import seen_lab
from livecvd.options import Options
from tests.pages import BLUES, YELLOWS, chart, colors, status_list
from tests.screens import composed, within
from tests.support import difference, pictures

DOTS = "dc3545 408c32", "e53935 43a047", "d73a49 28a745", "ef4444 16a34a", "c0392b 5a8a2a"
SMALL = 1280, 720  # of the moving screens
FPS = 10


class Trial:
    """Each measure gives pairs of a row's name and its figure."""

    def __init__(self, corpus, deficiency, severity):
        self.options = Options(deficiency, severity=severity, areas=False)
        self.eye = viewer(deficiency, severity, usual_model(severity))
        self.photos, self.screens = pictures(corpus / "photos"), pictures(corpus / "screens")
        self.palettes = [colors(codes) for codes in PALETTES.values()]

    def results(self, frames, probes):
        """What becomes of some colors, frame by frame."""
        engine, probes = Engine(self.options), PackedFrame(np.array(probes, np.uint8)[None])
        tables = (engine.table(PackedFrame(frame), n / FPS) for n, frame in enumerate(frames))
        return np.array([engine.backend.apply(table, probes).pixels[0] for table in tables])

    def marks(self):
        pairs, who = 0, self.options
        for palette, photo in zip(self.palettes, cycle(self.photos)):
            drawing, inks = chart(palette, (255,) * 3, (960, 540))[0], [(255,) * 3, *palette]
            screen, _ = composed(255, (drawing, 0, 0), (within(photo, 880), 1003, 150))
            case = np.array([inks], np.uint8), self.results([screen], inks)
            pairs += metrics.confused_swatches(*case, who.deficiency, severity=who.severity)
        yield "Chart pairs on a white page, beside a photograph", pairs

    def dots(self):
        gaps = []
        for n, (codes, page, size) in enumerate(product(DOTS, (255, 24), (SMALL, (1920, 1080)))):
            image = status_list(colors(codes), page, size, seed=n)
            gaps.append(ciede2000(*seen_lab(self.results([image], colors(codes))[0], self.eye).T))
        yield "A red and a green dot of 8 pixels: apart, least", f"{min(gaps):.1f}"

    def unmet(self):
        probes = np.array(BLUES + YELLOWS, np.uint8)
        after = np.vstack([self.results([image], probes) for image in self.photos + self.screens])
        kept = (seen_lab(after, self.eye)[2] / seen_lab(probes, self.eye)[2]).min()
        cell = f"{kept:.2f}" if self.options.deficiency in RED_GREEN else "–"
        yield "A clear blue or yellow: share of it kept, least", cell

    def history(self):
        charts = [chart(palette, (255,) * 3, SMALL)[0] for palette in self.palettes]
        pages = [composed(255, (within(s, 700), 40, 10), size=SMALL)[0] for s in self.screens]
        gaps, drawings = [], charts + pages
        for before, drawing in zip(drawings[-1:] + drawings, drawings, strict=False):
            probes = _main_colors(drawing)
            later = self.results([before] * FPS + [drawing] * (3 * FPS + 1), probes)[-1]
            gaps.append(difference(later, self.results([drawing], probes)[0]).max())
        yield "A drawing 3 s after another: from a fresh start, most", f"{max(gaps):.1f}"

    def scrolling(self):
        drifts = []
        for screen in self.screens:
            shot = within(screen, 1000)
            page = composed(255, (shot, 40, 360), size=(SMALL[0], 1800))[0]
            tops = range(0, 360 + len(shot) // 2, 24)
            frames = [page[top : top + SMALL[1]] for top in tops]
            probes = _main_colors(page[min(tops[-1], 600) : SMALL[1]])  # in view from the start
            track = self.results(frames + frames[-1:] * FPS, probes)
            drifts.append(difference(track, track[:1]).max())
        yield "A screenshot scrolls by: its colors move, median", f"{np.median(drifts):.1f}"
        yield "A screenshot scrolls by: its colors move, most", f"{max(drifts):.1f}"


def _main_colors(image):
    """Those that cover 100 pixels or more, and no more than the 40 commonest."""
    codes, counts = np.unique(image[::2, ::2] @ [65536, 256, 1], return_counts=True)
    main = codes[np.argsort(-counts)[: min(np.count_nonzero(counts >= 25), 40)]]
    return main[:, None] >> [16, 8, 0] & 255


MEASURES = "marks", "dots", "unmet", "history", "scrolling"


def main():
    corpus = os.environ.get("LIVECVD_CORPUS")
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpus", type=Path, nargs="?", default=corpus, help="or LIVECVD_CORPUS")
    parser.add_argument("--only", nargs="+", choices=MEASURES, default=MEASURES)
    add_viewers(parser)
    given = parser.parse_args()
    trials = [Trial(given.corpus, *who) for who in given.viewers]
    names = [f"{kind} {severity:g}" for kind, severity in given.viewers]
    print("| Case |", " | ".join(names), "|\n|" + " --- |" * (1 + len(names)))
    for measure in given.only:
        for row in zip(*(getattr(trial, measure)() for trial in trials), strict=True):
            print(f"| {row[0][0]} |", " | ".join(str(cell) for _, cell in row), "|", flush=True)


if __name__ == "__main__":
    main()
