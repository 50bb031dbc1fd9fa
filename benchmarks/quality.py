"""Prints how much each method helps five simulated viewers. docs/auto.md explains the measures.

    python -m benchmarks.quality CORPUS

CORPUS has any of the folders photos/, screens/, plates/ and scenes/ (videos). Charts and pages of
text are drawn here. benchmarks/held_out.py fetches such a folder, benchmarks/mixed.py measures
screens that have several parts, and benchmarks/hard_cases.py what is hard for one table.
"""

import argparse
import os
from collections import defaultdict
from pathlib import Path

import av
import numpy as np

import livecvd
from livecvd import metrics
from livecvd.color.simulation import usual_model, viewer
from livecvd.color.spaces import delta_e, to_pixels
from livecvd.engine.filter import Engine
from livecvd.frames.formats import PackedFrame
from livecvd.frames.table import grid
from livecvd.methods import METHODS
from livecvd.metrics.pairs import seen_lab
from livecvd.metrics.practical import Practical
from livecvd.metrics.published import LAMBDA, Published
from livecvd.options import Options
from tests.pages import chart, colors, readability, text_page
from tests.support import lab, pictures

VIEWERS = ("deutan", 1), ("protan", 1), ("deutan", 0.6), ("protan", 0.6), ("tritan", 1)

# auto's weights were chosen on other palettes, though the results on all these were seen.
PALETTES = {
    "ggplot2, 5": "f8766d a3a500 00bf7d 00b0f6 e76bf3",
    "ggplot2, 6": "f8766d b79f00 00ba38 00bfc4 619cff f564e3",
    "MATLAB": "0072bd d95319 edb120 7e2f8e 77ac30 4dbeee a2142f",
    "seaborn deep": "4c72b0 dd8452 55a868 c44e52 8172b3 937860 da8bc3",
    "seaborn muted": "4878d0 ee854a 6acc64 d65f5f 956cb4 8c613c",
    "Google Sheets": "4285f4 ea4335 fbbc04 34a853 ff6d01 46bdc6",
    "ECharts": "5470c6 91cc75 fac858 ee6666 73c0de 3ba272 fc8452",
    "Highcharts": "7cb5ec 434348 90ed7d f7a35c 8085e9 f15c80 e4d354",
    "Chart.js": "36a2eb ff6384 4bc0c0 ff9f40 9966ff ffcd56",
    "LibreOffice": "004586 ff420e ffd320 579d1c 7e0021 83caff",
    "Material": "f44336 4caf50 2196f3 ff9800 9c27b0 795548",
    "gnuplot": "9400d3 009e73 56b4e9 e69f00 f0e442 0072b2 e51e10",
}
# The page; plain, red and green text; and the bands of a diff.
THEMES = (
    "ffffff 212529 dc3545 198754 f8d7da d1e7dd",
    "ffffff 172b4d de350b 00875a ffebe6 e3fcef",
    "fafafa 383a42 e45649 50a14f ffd7d5 ccffd8",
    "282c34 abb2bf e06c75 98c379 4d2d33 2d4430",
    "282828 ebdbb2 fb4934 b8bb26 4a2522 34381b",
    "000000 cccccc cd0000 00cd00 3f0001 002800",
)
PROBES = PackedFrame(to_pixels(grid(6).srgb)[None])


class Viewer:
    """Measures each method that covers it. Every measure gives cells, by column and by method."""

    def __init__(self, deficiency, severity, methods):
        self.deficiency, self.severity = deficiency, severity
        self.methods = [name for name in methods if deficiency in METHODS[name].deficiencies]
        self.eye = viewer(deficiency, severity, usual_model(severity))

    def results(self, image):
        for method in self.methods:
            yield (
                method,
                livecvd.recolor(image, self.deficiency, method=method, severity=self.severity),
            )

    def rows(self, cases):
        """For each method, an array of what `measure(result)` gives in each case."""
        rows = defaultdict(list)
        for image, measure in cases:
            for method, result in self.results(image):
                rows[method].append(measure(result))
        return [(method, np.array(values, float).T) for method, values in rows.items()]

    def stills(self, images):
        def case(image):
            practical = Practical(image, self.eye)
            unaided = practical.confusion(image)
            return image, lambda result: (
                *(unaided, practical.confusion(result), *practical.damage(result)),
                metrics.color_shift(image[::3, ::3], result[::3, ::3])[0],
            )

        for method, (before, after, detail, edges, change) in self.rows(map(case, images)):
            yield "Confusion left", method, f"{after.sum() / before.sum():.2f}"
            yield "Images made worse", method, (after > 1.1 * before + 0.002).sum()
            yield "Detail lost, %", method, f"{100 * detail.mean():.1f}"
            yield "Edges faded, %", method, f"{100 * edges.mean():.1f}"
            yield "Change", method, f"{change.mean():.1f}"

    def papers(self, images):
        eye = viewer(self.deficiency, 1, metrics.default_model(self.deficiency))

        def case(image):
            small = np.ascontiguousarray(image[::2, ::2])
            published = Published(small, eye)
            return small, lambda result: (published.v_hat(result), published.v_k(result, LAMBDA))

        for method, (v_hat, v_k) in self.rows(map(case, images) if self.severity == 1 else ()):
            yield "V̂", method, f"{v_hat.mean():.2f}"
            yield "V_K", method, f"{v_k.mean():.2f}"

    def plates(self, images):
        cases = ((image, Practical(image, self.eye).plate_legibility) for image in images)
        for method, scores in self.rows(cases if self.deficiency != "tritan" else ()):
            yield "Mean", method, f"{scores.mean():.2f}"
            yield "Worst", method, f"{scores.min():.2f}"

    def charts(self, drawn):
        def case(image, where):
            return image, lambda result: metrics.confused_swatches(
                image[where], result[where], self.deficiency, severity=self.severity
            )

        for method, counts in self.rows(case(*each) for each in drawn):
            yield "Pairs confused", method, int(counts.sum())

    def text(self, drawn):
        def case(image, where):
            before = seen_lab(image[where][:, 0], self.eye)
            return image, lambda result: readability(
                before, seen_lab(result[where][:, 0], self.eye)
            )

        cases = (case(*each) for each in drawn if self.deficiency != "tritan")
        for method, (apart, kept) in self.rows(cases):
            yield "Red from green, least", method, f"{apart.min():.1f}"
            yield "Contrast kept, least", method, f"{kept.min():.2f}"

    def footage(self, paths):
        confusion, steps = defaultdict(float), defaultdict(list)
        for path in paths:
            options = (Options(self.deficiency, name, self.severity) for name in self.methods)
            engines, tracks = (
                dict(zip(self.methods, map(Engine, options), strict=True)),
                defaultdict(list),
            )
            with av.open(path) as video:
                for n, decoded in enumerate(video.decode(video=0)):
                    frame = PackedFrame(decoded.to_ndarray(format="rgb24"))
                    practical = Practical(frame.pixels, self.eye) if n % 30 == 15 else None
                    confusion["unaided"] += practical.confusion(frame.pixels) if practical else 0
                    for method, engine in engines.items():
                        table = engine.table(frame, decoded.time)
                        tracks[method].append(engine.backend.apply(table, PROBES).pixels[0])
                        if practical:
                            result = engine.backend.apply(table, frame).pixels
                            confusion[method] += practical.confusion(result)
            for method, track in tracks.items():
                steps[method].append(delta_e(lab(track[1:]), lab(track[:-1])).mean())
        for method, moves in steps.items():
            yield "Confusion left", method, f"{confusion[method] / confusion['unaided']:.2f}"
            yield "ΔE a frame, worst clip", method, f"{max(moves):.2f}"


def show(title, viewers, measure, material):
    rows = defaultdict(dict)
    for each in viewers:
        for column, method, cell in measure(each, material):
            rows[f"{each.deficiency} {each.severity:g} | `{method}`"][column] = str(cell)
    columns = list(next(iter(rows.values()), ()))
    print(f"\n### {title} ({len(material)})\n\n| Viewer | Method |", " | ".join(columns), "|")
    print("|" + " --- |" * (2 + len(columns)))
    for name, row in rows.items():
        print(f"| {name} |", " | ".join(row.values()), "|", flush=True)


def add_viewers(parser):
    def parsed(typed):
        deficiency, _, severity = typed.partition(":")
        options = Options(deficiency, severity=float(severity or 1))
        return options.deficiency, options.severity

    text = "such as deutan or protan:0.6"
    parser.add_argument("-v", "--viewers", nargs="+", type=parsed, default=VIEWERS, help=text)


def main():
    corpus = os.environ.get("LIVECVD_CORPUS")
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpus", type=Path, nargs="?", default=corpus, help="or LIVECVD_CORPUS")
    parser.add_argument("-m", "--methods", nargs="+", choices=METHODS, default=list(METHODS))
    add_viewers(parser)
    given = parser.parse_args()
    viewers = [Viewer(*each, given.methods) for each in given.viewers]

    pages = (255, 255, 255), (24, 24, 24)
    charts = [chart(colors(codes), page) for codes in PALETTES.values() for page in pages]
    show("Charts", viewers, Viewer.charts, charts)
    texts = [text_page(c[0], c[1:4], c[4:]) for c in map(colors, THEMES)]
    show("Text", viewers, Viewer.text, texts)
    for folder, title, measure in (
        ("plates", "Plates", Viewer.plates),
        ("photos", "Photographs", Viewer.stills),
        ("photos", "The papers' metrics, on photographs at half size", Viewer.papers),
        ("screens", "Screens", Viewer.stills),
    ):
        if given.corpus and (given.corpus / folder).is_dir():
            show(title, viewers, measure, pictures(given.corpus / folder))
    if given.corpus and (clips := sorted(given.corpus.glob("scenes/*.mp4"))):
        show("Footage", viewers, Viewer.footage, clips)


if __name__ == "__main__":
    main()
