"""Prints how much `auto` helps each part of a mixed screen, with areas and with one table.

    python -m benchmarks.mixed CORPUS

CORPUS has the folders photos/ and screens/. With scenes/ (videos) and mixed/ (real screenshots, and
their boxes.json) there are more rows. docs/areas.md explains them.
"""

import argparse
import io
import json
import os
from itertools import cycle, islice, product
from pathlib import Path

import av
import numpy as np

from benchmarks.quality import PALETTES, add_viewers
from livecvd import metrics
from livecvd.color.difference import contrast_ratio
from livecvd.color.simulation import usual_model, viewer
from livecvd.engine.filter import Engine
from livecvd.files.reading.picture import read_picture
from livecvd.frames.areas import Box
from livecvd.frames.formats import PackedFrame
from livecvd.metrics.pairs import seen_lab
from livecvd.metrics.practical import Practical
from livecvd.options import Options
from tests.pages import chart, colors
from tests.screens import composed, heat_map, resized, spread, terminal, within
from tests.support import difference, pictures

GROUNDS = 255, 30, 240, 128
TERMINALS = (
    "000000 cd3131 0dbc79 e5e510 2472c8 bc3fbc 11a8cd",
    "300a24 cc0000 4e9a06 c4a000 3465a4 75507b 06989a",
    "002b36 dc322f 859900 b58900 268bd2 d33682 2aa198",
)
SCALES = "1a9850 ffffbf d73027", "00008f 00ffff ffff00 ff0000 800000", "440154 21918c fde725"
SMALL = 1280, 720  # of the moving screens


class Trial:
    """Each measure gives pairs of a row's name and its figure."""

    def __init__(self, corpus, deficiency, severity, areas):
        self.corpus, self.options = corpus, Options(deficiency, severity=severity, areas=areas)
        self.eye = viewer(deficiency, severity, usual_model(severity))
        self.photos, self.screens = pictures(corpus / "photos"), pictures(corpus / "screens")
        self.palettes = [colors(codes) for codes in PALETTES.values()]

    def recolored(self, image):
        return Engine(self.options).process(PackedFrame(image), 0).pixels

    def confusion(self, name, parts):
        """From each part's pixels before and after."""
        judged = [(Practical(before, self.eye), before, after) for before, after in parts]
        was, now = np.array([(p.confusion(a), p.confusion(b)) for p, a, b in judged]).T
        worse = (now > 1.1 * was + 0.002).sum()
        return f"{name}: confusion left (made worse)", f"{now.sum() / was.sum():.2f} ({worse})"

    def cut_out(self, screen, boxes):
        result = self.recolored(screen)
        return [tuple(each[box.slices].copy() for each in (screen, result)) for box in boxes]

    def beside(self):
        cases = zip(self.screens, cycle(self.photos), cycle(GROUNDS))
        placed = ((g, (within(s, 900), 21, 45), (within(p, 900), 983, 130)) for s, p, g in cases)
        drawn, photos = zip(*(self.cut_out(*composed(*each)) for each in placed), strict=True)
        yield self.confusion("A screenshot beside a photograph", drawn)
        yield self.confusion("That photograph", photos)
        change = np.mean([metrics.color_shift(a[::3, ::3], b[::3, ::3])[0] for a, b in photos])
        yield "That photograph: change", f"{change:.1f}"

    def on_wallpaper(self):
        shots, parts = [within(screen, 820) for screen in self.screens], []
        for first, second, wallpaper in zip(shots, shots[len(shots) // 2 :], cycle(self.photos)):
            parts += self.cut_out(*composed(wallpaper, (first, 70, 90), (second, 1011, 203)))
        yield self.confusion("Two screenshots on a wallpaper", parts)

    def real(self):
        listing, parts = self.corpus / "mixed/boxes.json", []
        for name, boxes in json.loads(listing.read_text()).items() if listing.exists() else ():
            if "data" not in boxes:
                image = read_picture(listing.with_name(name))
                drawn = np.full(image.shape[:2], "windows" not in boxes)
                for box in boxes.get("windows", ()):
                    drawn[Box(*box).slices] = True
                for box in boxes.get("pictures", ()):
                    drawn[Box(*np.add(box, (-4, -4, 4, 4)).clip(0)).slices] = False
                parts.append((image[drawn][None], self.recolored(image)[drawn][None]))
        if parts:
            yield self.confusion("The drawn parts of real screenshots", parts)

    def charts(self):
        for name, side in (("a photograph", 880), ("a thumbnail", 240)):
            pairs = {255: 0, 24: 0}
            for (palette, photo), page in product(zip(self.palettes, cycle(self.photos)), pairs):
                drawing, where = chart(palette, (page,) * 3, (960, 540))
                screen, _ = composed(page, (drawing, 0, 0), (within(photo, side), 1003, 150))
                pairs[page] += metrics.confused_swatches(
                    drawing[where],
                    self.recolored(screen)[where],
                    self.options.deficiency,
                    severity=self.options.severity,
                )
            yield f"Chart pairs beside {name}, white + dark page", f"{pairs[255]} + {pairs[24]}"

    def terminals(self):
        kept = []
        for theme, palette in zip(TERMINALS, self.palettes, strict=False):
            shell, where = terminal(theme)
            screen, _ = composed(255, (shell, 0, 0), (chart(palette, (255,) * 3)[0], 640, 300))
            inks = (each[:400, :640][where][:, 0] for each in (screen, self.recolored(screen)))
            was, now = (contrast_ratio(*np.split(seen_lab(i, self.eye)[0], [1])) for i in inks)
            kept.append((now / np.minimum(was, 4.5 / 0.85)).min())
        yield "A dark terminal on a light page: contrast kept, least", f"{min(kept):.2f}"

    def wholes(self):
        maps = (
            composed(255, (heat_map(scale, n), 100, 200), (within(photo, 800), 1000, 100))[0]
            for n, (scale, photo) in enumerate(zip(SCALES, self.photos, strict=False))
        )
        for name, images in (
            ("A heat map and its bar", ((each, np.s_[:, :900]) for each in maps)),
            ("A single photograph", ((each, np.s_[:]) for each in self.photos)),
            ("A single screenshot", ((each, np.s_[:]) for each in self.screens)),
        ):
            gaps = [spread(image[part], self.recolored(image)[part]) for image, part in images]
            split = sum(gap > 2 for gap in gaps)
            yield f"{name}: has a color with two results", f"{split} of {len(gaps)}"

    def followed(self, frames, place, probes):
        """What becomes of some colors at a place, frame by frame."""
        engine, probes = Engine(self.options), PackedFrame(np.array(probes, np.uint8)[None])
        tables = (engine.tables(PackedFrame(frame), n / 30) for n, frame in enumerate(frames))
        return np.array([engine.backend.apply(each.at(*place), probes).pixels for each in tables])

    def films(self):
        drifts = {"clean": [], "compressed": []}
        clips = sorted(self.corpus.glob("scenes/*.mp4"))
        for clip, palette, page in zip(clips, self.palettes, cycle((255, 24))):
            drawing = chart(palette, (page,) * 3, (600, 400))[0]
            frames = [
                composed(page, (drawing, 0, 100), (film, 621, 150), size=SMALL)[0]
                for film in islice(_decoded(clip, width=640, height=360), 0, 180, 2)
            ]
            for name, each in zip(drifts, (frames, _compressed(frames)), strict=True):
                track = self.followed(each, (0, 0), palette)
                drifts[name].append(difference(track, track[:1]).max())
        for name, values in drifts.items() if clips else ():
            yield f"A chart beside a {name} film: moves", f"{max(values):.1f}"

    def scrolling(self):
        drifts, steps = [], []
        for photo, palette, speed in zip(self.photos, self.palettes, cycle((4, 9, 20, 45))):
            drawing, where = chart(palette, (255,) * 3, (600, 400))
            photo, engine, inks, shown = resized(photo, 560, 400), Engine(self.options), [], None
            tops = [*range(720, 0, -speed)[:40]]
            for n, top in enumerate(tops + tops[-1:] * 30):
                screen, (page, box) = composed(
                    255, (drawing, 0, 100), (photo, 661, top), size=SMALL
                )
                result = engine.process(PackedFrame(screen), n / 30).pixels
                inks.append(result[page.slices][where].copy())
                before, shown = shown, result[box.slices][1::4, 4:-4:8].copy()
                if before is not None and before.size:
                    steps.append(difference(shown[: len(before)], before).max())
            drifts.append(difference(np.array(inks), inks[0][None]).max())
        yield "A photograph scrolls in: the chart moves", f"{max(drifts):.1f}"
        yield "A photograph scrolls in: its largest step", f"{max(steps):.1f}"


def _decoded(file, **size):
    with av.open(file) as video:
        yield from (frame.to_ndarray(format="rgb24", **size) for frame in video.decode(video=0))


def _compressed(frames):
    file = io.BytesIO()
    with av.open(file, "w", "mp4") as video:
        stream = video.add_stream("libx264", 30, options={"crf": "26", "preset": "veryfast"})
        stream.width, stream.height = SMALL
        for frame in frames:
            video.mux(stream.encode(av.VideoFrame.from_ndarray(frame, format="rgb24")))
        video.mux(stream.encode())
    return _decoded(io.BytesIO(file.getvalue()))


MEASURES = "beside", "on_wallpaper", "real", "charts", "terminals", "wholes", "films", "scrolling"


def main():
    corpus = os.environ.get("LIVECVD_CORPUS")
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpus", type=Path, nargs="?", default=corpus, help="or LIVECVD_CORPUS")
    parser.add_argument("--only", nargs="+", choices=MEASURES, default=MEASURES)
    parser.add_argument("--no-areas", action="store_true", help="also with one table")
    add_viewers(parser)
    given = parser.parse_args()
    cases = list(product(given.viewers, (True, False)[: 1 + given.no_areas]))
    trials = [Trial(given.corpus, *who, areas) for who, areas in cases]
    names = [f"{kind} {severity:g}" + ", one table" * (not on) for (kind, severity), on in cases]
    print("| Case |", " | ".join(names), "|\n|" + " --- |" * (1 + len(names)))
    for measure in given.only:
        for row in zip(*(getattr(trial, measure)() for trial in trials), strict=True):
            print(f"| {row[0][0]} |", " | ".join(cell for _, cell in row), "|", flush=True)


if __name__ == "__main__":
    main()
