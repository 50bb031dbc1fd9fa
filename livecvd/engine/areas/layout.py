"""A view's areas: finds them again, and hands the colorings of the old ones on."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from livecvd.engine.areas.finder import MOST_PARTS, Finder, Part
from livecvd.engine.areas.glance import Glance
from livecvd.engine.areas.identity import Area, matched
from livecvd.engine.areas.legends import Colors
from livecvd.engine.areas.pages import Kind
from livecvd.engine.areas.slivers import slivers
from livecvd.engine.areas.view import View
from livecvd.engine.coloring import Coloring, Fade, Recipe
from livecvd.frames.areas import Box, Region

_SEEN_BEFORE = 0.15  # of a new area's colors, if it is to fade from the table that it had
_RIM = 4  # pixels by which a picture's outline may fall short; they would pass for a page's marks
_MOST_SHELVED = 4 * MOST_PARTS


class Layout:
    def __init__(self, view: View) -> None:
        self.areas = [Area(view.box, Kind.PICTURE)]  # from back to front
        self.shelf: list[Area] = []  # while colors are held: the areas that have had them
        self._former: list[tuple[Box, Area]] = []
        self._laid_out: object = None
        self._regions: list[tuple[Coloring, Region]] = []

    def move(self, across: int, down: int) -> None:
        for area in {*self.areas, *self.shelf}:
            area.box = area.box.moved(across, down)

    def regions(self, among: Sequence[Area], view: View) -> list[tuple[Coloring, Region]]:
        """The colorings of these areas that are in view, each with all that share it."""
        now = view.region, [(area.box, area.coloring, area.is_sliver) for area in self.areas]
        if self._laid_out != now:
            groups: dict[Coloring | None, list[Area]] = {}
            for area in (area for area in self.areas if not area.is_sliver):
                groups.setdefault(area.coloring, []).append(area)
            regions = ((c, self._region(group, view)) for c, group in groups.items())
            self._laid_out, self._regions = now, [(c, r) for c, r in regions if c and r.size]
        wanted = [area.coloring for area in among if area in self.areas]
        return [(coloring, region) for coloring, region in self._regions if coloring in wanted]

    def _region(self, group: Sequence[Area], view: View) -> Region:
        boxes = [area.box & view.box for area in self.areas]
        own = [n for n, area in enumerate(self.areas) if area in group and not area.is_sliver]
        box, covers = boxes[own[0]], []
        if len(own) > 1:
            left, top, right, bottom = zip(*(boxes[n] for n in own), strict=True)
            box = Box(min(left), min(top), max(right), max(bottom))
            covers = box.less(p for n in own for p in boxes[n].less(boxes[n + 1 : own[-1] + 1]))
        for area in self.areas[own[-1] + 1 :]:
            rim = _RIM * (area.kind == Kind.PICTURE)
            covers.append(Box(*np.add(area.box, (-rim, -rim, rim, rim)).tolist()))
        return Region(box, tuple(filter(box.meets, (*covers, *view.region.covers))))

    def search(self, view: View, glance: Glance, *, held: bool, scrolled: bool) -> None:
        """New areas have no coloring yet. While colors are held, there are none."""
        self._former = [(area.box, area) for area in self.areas if area.coloring]
        known = list(dict.fromkeys([*(area for _, area in self._former), *self.shelf]))
        found = Finder(view).parts()
        parts = self._completed(found, view, scrolled)[: MOST_PARTS + 1]
        boxes = [part.box for part in parts]
        palettes = [glance.palette(*part, boxes[n + 1 :]) for n, part in enumerate(parts)]
        ground, self.areas = self.areas[0].coloring, []
        olds = matched(parts, palettes, known)
        for part, palette, old in zip(parts, palettes, olds, strict=True):
            area = old or Area(*part)
            if max(map(abs, np.subtract(area.box, part.box))) > 2:
                area.motion = 0
            area.box, area.kind, area.palette = *part, palette
            area.is_sliver = part not in found and (old is None or old.is_sliver)
            area.sides = area.strands = None
            if self.areas:
                area.place(view, part.box)
            self.areas.append(area)
        self.shelf = known[:_MOST_SHELVED] if held else []
        if held:
            self.areas[0].coloring = self.areas[0].coloring or ground
            self.areas = [area for area in self.areas if area.coloring]

    def _completed(self, found: list[Part], view: View, scrolled: bool) -> list[Part]:
        """Adds the areas that the finder overlooks though their places are known, and slivers."""
        parts = list(found)
        for area in self.areas:
            edged, intact = area.sides.check(view, area.box) if area.sides else (False, False)
            box = area.box
            if area.is_film and (edged or (intact and not scrolled)):
                # A film's own straight edges and dark corners mean nothing.
                parts[1:] = [p for p in parts[1:] if 2 * (p.box & box).size <= p.box.size]
            elif not edged or any(_same(p.box, box) for p in parts[1:]):
                continue
            elif area.is_sliver:
                is_inside = view.box.top < box.top and box.bottom < view.box.bottom
                if is_inside or any((p.box & box).size for p in parts[1:]):
                    continue
            within = [n for n, p in enumerate(parts) if n and p.box & box == p.box]
            parts.insert(min(within, default=len(parts)), Part(box, area.kind))
        if self._former and parts[0].kind != Kind.PICTURE:
            parts += [Part(box, Kind.PICTURE) for box in slivers(view, [p.box for p in parts[1:]])]
        return parts

    def color(self, view: View, glance: Glance, earlier: Glance | None, recipe: Recipe) -> None:
        """After a search: gives each group of areas one coloring, the oldest that it has."""
        shown = {}
        for area in self.areas:
            if old := area if area.coloring else self._shown_in(area, glance, earlier):
                shown[area] = old.coloring, old.srgb(recipe)
        taken: list[Coloring] = []
        for group in self._linked(view):
            free = (area.coloring for area in group if area.coloring not in (None, *taken))
            region = self._region(group, view)
            region = region if region.size else view.region
            taken.append(coloring := next(free, None) or Coloring(view.frame, region, recipe))
            for area in group:
                if area in shown and shown[area][0] is not coloring:
                    area.fade = Fade(shown[area][1], coloring.srgb(recipe))
                area.coloring = coloring

    def _shown_in(self, area: Area, now: Glance, earlier: Glance | None) -> Area | None:
        """The area that a new one's colors were part of, if a step in them would be seen."""
        if earlier is None or earlier.grid != now.grid:
            return None
        palette, before = (glance.palette(area.box, area.kind) for glance in (now, earlier))
        if np.minimum(palette, before).sum() <= _SEEN_BEFORE * palette.sum():
            return None
        under = [old for box, old in self._former if 2 * (box & area.box).size > area.box.size]
        return under[-1] if under else None

    def _linked(self, view: View) -> list[list[Area]]:
        """The areas that are to share a coloring.

        Those that were each other's legends stay so, since one may have scrolled out of view. But
        a film passes through many colors: it joins nothing anew, and stays only while it fits.
        A picture's first rows can match by chance, so it is judged again as it grows.
        """
        areas, groups = self.areas, {area: [area] for area in self.areas}
        grown = [a for a in areas if a.box.size > 2 * a.judged_size and not a.is_sliver]
        for area in grown:
            area.judged_size = area.box.size
        if len(areas) == 1:
            return [areas]
        boxes = [area.box & view.box for area in areas]
        colors = {
            area: Colors(view, Part(boxes[n], area.kind), boxes[n + 1 :])
            for n, area in enumerate(areas)
        }
        bonds = [(areas[0], area) for area in areas if area.is_sliver]
        for a, b in combinations([area for area in areas if not area.is_sliver], 2):
            old, plays = a.coloring and b.coloring, a.is_film or b.is_film
            were = old and a.coloring is b.coloring and not (a.is_guest or b.is_guest)
            stay = were and not (plays or a in grown or b in grown)
            if stay or ((were or not (old and plays)) and colors[a].explain(colors[b])):
                bonds.append((a, b))
        for n, area in enumerate(areas):
            hosts = [host for host in areas[:n] if host.box & boxes[n] == boxes[n]]
            # A gray picture needs no table, and the few marks on it may have a legend beside it.
            is_gray = colors[area].needs_no_table and (area.is_guest or not self._former)
            # Flat fills on a page may be only a piece of a chart, and so is the page between them.
            ground = next((h.kind for h in reversed(hosts) if not h.is_guest), Kind.PICTURE)
            may = ground != Kind.PICTURE and (area.is_guest or not area.coloring)
            is_piece = may and (area.kind == ground or colors[area].is_filled)
            area.is_guest = bool(hosts) and (is_gray or is_piece) and not area.is_film
            bonds += [(host, area) for host in hosts[-1:] if area.is_guest]
        for a, b in bonds:
            joined = [area for area in areas if area in groups[a] or area in groups[b]]
            groups.update(dict.fromkeys(joined, joined))
        return [group for area, group in groups.items() if group[0] is area]


def _same(a: Box, b: Box) -> bool:
    return 3 * (a & b).size > a.size + b.size
